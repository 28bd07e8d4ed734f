/* Named texts and matrices, and their bytes in the worker's protocol. */
#ifndef QBD_MESSAGE_H
#define QBD_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine.h"

enum { TEXT = 0, BY_COLUMNS = 1, TRIPLETS = 3 };

typedef struct {
  char *name;
  int32_t kind, rows, columns;
  size_t bytes;
  void *content; /* With a zero after it. */
} entry;

typedef struct {
  entry *entries;
  size_t count, room;
} message;

/* A new entry, whose content is to be filled in. NULL if there is no memory. */
entry *message_add(message *to, const char *name, int32_t kind, int32_t rows, int32_t columns, size_t bytes);

/* Takes over an entry, under what is left of its name after so many bytes. */
bool message_adopt(message *to, entry *taken, size_t skipped);

entry *message_find(const message *in, const char *name);
void message_remove(message *from, const char *name);
void message_clear(message *cleared);

/* A message on its way out. */
typedef struct {
  engine *worker;
  bool sound;
  size_t used;
  char buffer[8192];
} writer;

void write_head(writer *out, size_t entries);
void write_entry(writer *out, const char *prefix, const entry *written);
bool write_end(writer *out);

bool message_read(engine *worker, message *into);

#endif
