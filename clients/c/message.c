#define _POSIX_C_SOURCE 200809L
#include "message.h"

#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the protocol is little-endian"
#endif

static entry *next_entry(message *in) {
  if (in->count == in->room) {
    entry *more = realloc(in->entries, (2 * in->room + 8) * sizeof *more);
    if (more == NULL) {
      return NULL;
    }
    in->entries = more;
    in->room = 2 * in->room + 8;
  }
  return &in->entries[in->count++];
}

entry *message_add(message *to, const char *name, int32_t kind, int32_t rows, int32_t columns, size_t bytes) {
  entry made = {strdup(name), kind, rows, columns, bytes, malloc(bytes + 1)};
  entry *place = made.name != NULL && made.content != NULL ? next_entry(to) : NULL;
  if (place == NULL) {
    free(made.name);
    free(made.content);
    return NULL;
  }
  ((char *)made.content)[bytes] = 0;
  *place = made;
  return place;
}

bool message_adopt(message *to, entry *taken, size_t skipped) {
  entry *place = next_entry(to);
  if (place != NULL) {
    memmove(taken->name, taken->name + skipped, strlen(taken->name + skipped) + 1);
    *place = *taken;
    *taken = (entry){0};
  }
  return place != NULL;
}

entry *message_find(const message *in, const char *name) {
  for (size_t k = 0; k < in->count; k++) {
    if (strcmp(in->entries[k].name, name) == 0) {
      return &in->entries[k];
    }
  }
  return NULL;
}

void message_remove(message *from, const char *name) {
  entry *found = message_find(from, name);
  if (found != NULL) {
    free(found->name);
    free(found->content);
    *found = from->entries[--from->count];
  }
}

void message_clear(message *cleared) {
  for (size_t k = 0; k < cleared->count; k++) {
    free(cleared->entries[k].name);
    free(cleared->entries[k].content);
  }
  free(cleared->entries);
  *cleared = (message){0};
}

bool write_end(writer *out) {
  out->sound = out->sound && engine_write(out->worker, out->buffer, out->used);
  out->used = 0;
  return out->sound;
}

/* Small parts are gathered, since each call of the system costs as much as a small solve's arithmetic. */
static void put(writer *out, const void *bytes, size_t count) {
  if (out->used + count > sizeof out->buffer) {
    write_end(out);
  }
  if (count > sizeof out->buffer) {
    out->sound = out->sound && engine_write(out->worker, bytes, count);
  } else {
    memcpy(out->buffer + out->used, bytes, count);
    out->used += count;
  }
}

void write_head(writer *out, size_t entries) {
  put(out, "QBD1", 4);
  put(out, (int32_t[]){1, (int32_t)entries}, 2 * sizeof(int32_t));
}

void write_entry(writer *out, const char *prefix, const entry *written) {
  size_t before = strlen(prefix);
  size_t length = strlen(written->name);
  put(out, (int32_t[]){written->kind, (int32_t)(before + length), written->rows, written->columns}, 4 * sizeof(int32_t));
  put(out, prefix, before);
  put(out, written->name, length);
  put(out, written->content, written->bytes);
}

static bool read_entry(engine *worker, message *into) {
  int32_t shape[4];
  char name[1024] = {0};
  if (!engine_read(worker, shape, sizeof shape) || shape[1] < 0 || (size_t)shape[1] >= sizeof name || shape[2] < 0 ||
      shape[3] < 0 || !engine_read(worker, name, (size_t)shape[1])) {
    return false;
  }
  size_t bytes = (shape[0] == TEXT ? 1 : sizeof(double)) * (size_t)shape[2] * (size_t)shape[3];
  entry *added = message_add(into, name, shape[0], shape[2], shape[3], bytes);
  return added != NULL && engine_read(worker, added->content, bytes);
}

bool message_read(engine *worker, message *into) {
  char mark[4] = {'.'};
  int32_t head[2] = {0, 0};
  bool sound = true;
  while (sound && mark[0] == '.') {
    sound = engine_read(worker, mark, 1);
  }
  sound = sound && engine_read(worker, mark + 1, 3) && memcmp(mark, "QBD1", 4) == 0 &&
          engine_read(worker, head, sizeof head);
  for (int32_t k = 0; sound && k < head[1]; k++) {
    sound = read_entry(worker, into);
  }
  return sound;
}
