/* The functions of qbd.h, as requests in the worker's protocol. */
#pragma GCC visibility push(default)
#include "qbd.h"
#pragma GCC visibility pop

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "message.h"

enum { MAX_PHASES = 46340, MAX_MODELS = 9999999 };

struct qbd_model {
  message entries;
  int status; /* That of the first entry that could not be set. */
};

struct qbd_result {
  message entries;
};

qbd_model *qbd_model_new(void) { return calloc(1, sizeof(qbd_model)); }

void qbd_model_free(qbd_model *model) {
  if (model != NULL) {
    message_clear(&model->entries);
    free(model);
  }
}

void qbd_result_free(qbd_result *result) {
  if (result != NULL) {
    message_clear(&result->entries);
    free(result);
  }
}

/* The room for an entry's content, or NULL with the model's status set. */
static char *set(qbd_model *model, bool valid, const char *name, int32_t kind, int rows, int columns, size_t bytes) {
  if (model == NULL) {
    return NULL;
  }
  const entry *added = NULL;
  valid = valid && name != NULL;
  if (valid) {
    message_remove(&model->entries, name);
    added = message_add(&model->entries, name, kind, rows, columns, bytes);
  }
  if (added == NULL && model->status == QBD_OK) {
    model->status = valid ? QBD_NOT_SOLVED : QBD_INVALID;
  }
  return added == NULL ? NULL : added->content;
}

static int fill(const qbd_model *model, char *room, const void *content, size_t bytes) {
  if (room == NULL) {
    return model == NULL ? QBD_INVALID : model->status;
  }
  if (bytes > 0) {
    memcpy(room, content, bytes);
  }
  return QBD_OK;
}

int qbd_set_matrix(qbd_model *model, const char *name, int rows, int columns, const double *values) {
  size_t bytes = sizeof(double) * (size_t)rows * (size_t)columns;
  return fill(model, set(model, rows > 0 && columns > 0 && values != NULL, name, BY_COLUMNS, rows, columns, bytes), values,
              bytes);
}

int qbd_set_number(qbd_model *model, const char *name, double value) { return qbd_set_matrix(model, name, 1, 1, &value); }

int qbd_set_text(qbd_model *model, const char *name, const char *text) {
  size_t bytes = text == NULL ? 0 : strlen(text);
  return fill(model, set(model, text != NULL && bytes < INT32_MAX, name, TEXT, 1, (int)bytes, bytes), text, bytes);
}

int qbd_set_sparse(qbd_model *model, const char *name, int rows, int columns, int count, const int *row_of,
                   const int *column_of, const double *values) {
  bool valid = rows > 0 && columns > 0 && (count == 0 || (count > 0 && row_of && column_of && values));
  size_t places = sizeof(int) * (size_t)count;
  char *room = set(model, valid, name, TRIPLETS, rows, columns, sizeof count + 4 * places);
  if (room != NULL) {
    fill(model, room + sizeof count, row_of, places);
    fill(model, room + sizeof count + places, column_of, places);
    fill(model, room + sizeof count + 2 * places, values, 2 * places);
  }
  return fill(model, room, &count, sizeof count);
}

const double *qbd_numbers(const qbd_result *result, const char *name, size_t *count) {
  const entry *found = result == NULL || name == NULL ? NULL : message_find(&result->entries, name);
  bool numeric = found != NULL && found->kind != TEXT;
  if (count != NULL) {
    *count = numeric ? found->bytes / sizeof(double) : 0;
  }
  return numeric ? found->content : NULL;
}

double qbd_number(const qbd_result *result, const char *name) {
  size_t count;
  const double *numbers = qbd_numbers(result, name, &count);
  return count > 0 ? numbers[0] : NAN;
}

const char *qbd_text(const qbd_result *result, const char *name) {
  const entry *found = result == NULL || name == NULL ? NULL : message_find(&result->entries, name);
  return found != NULL && found->kind == TEXT ? found->content : NULL;
}

static int fail(int status, const char *why, qbd_report *report) {
  if (report != NULL) {
    *report = (qbd_report){.load = NAN};
    snprintf(report->message, sizeof report->message, "%s", why);
  }
  return status;
}

static const char *text_or(const qbd_result *result, const char *name, const char *otherwise) {
  const char *text = qbd_text(result, name);
  return text != NULL ? text : otherwise;
}

/* The status of a reply, which is freed unless that is QBD_OK. */
static int conclude(qbd_result **result, qbd_report *report) {
  const char *said = text_or(*result, "status", "");
  int status = strcmp(said, "ok") == 0         ? QBD_OK
               : strcmp(said, "invalid") == 0  ? QBD_INVALID
               : strcmp(said, "unstable") == 0 ? QBD_UNSTABLE
                                               : QBD_NOT_SOLVED;
  fail(status, text_or(*result, "message", text_or(*result, "warnings", *said ? "" : "out of memory")), report);
  if (report != NULL && qbd_text(*result, "method") != NULL) {
    report->error = qbd_number(*result, "error");
    report->residual = qbd_number(*result, "residual");
    report->load = qbd_number(*result, "load");
    report->seconds = qbd_number(*result, "seconds");
    report->iterations = (int)qbd_number(*result, "iterations");
    snprintf(report->method, sizeof report->method, "%s", qbd_text(*result, "method"));
  }
  if (status != QBD_OK) {
    qbd_result_free(*result);
    *result = NULL;
  }
  return status;
}

/* What a thread holds while it waits for an engine. */
typedef struct {
  writer out;
  qbd_result *reply;
} exchange;

static void abandon(void *held) {
  exchange *own = held;
  engine_give_back(own->out.worker, false);
  qbd_result_free(own->reply);
}

static bool lacks_operation(const qbd_model *model) { return message_find(&model->entries, "op") == NULL; }

/* Several are numbered, as the operation each wants them. */
static bool send_models(writer *out, int count, const qbd_model *const *models, bool numbered) {
  size_t entries = numbered;
  for (int k = 0; k < count; k++) {
    entries += models[k]->entries.count + lacks_operation(models[k]);
  }
  write_head(out, entries);
  if (numbered) {
    write_entry(out, "", &(entry){"op", TEXT, 1, 4, 4, "each"});
  }
  for (int k = 0; k < count; k++) {
    char prefix[16] = "";
    snprintf(prefix, numbered ? sizeof prefix : 0, "%d/", k);
    if (lacks_operation(models[k])) {
      write_entry(out, prefix, &(entry){"op", TEXT, 1, 5, 5, "solve"});
    }
    for (size_t at = 0; at < models[k]->entries.count; at++) {
      write_entry(out, prefix, &models[k]->entries.entries[at]);
    }
  }
  return write_end(out);
}

static int ask(int count, const qbd_model *const *models, bool numbered, qbd_result **reply, qbd_report *report) {
  *reply = NULL;
  for (int k = 0; k < count; k++) {
    if (models[k] == NULL || models[k]->status != QBD_OK) {
      return fail(models[k] == NULL ? QBD_INVALID : models[k]->status,
                  "a model is NULL, or one of its entries was NULL, empty, or too large for the memory", report);
    }
  }
  exchange own = {.out = {.worker = engine_take(), .sound = true}};
  if (own.out.worker == NULL) {
    return fail(QBD_NO_ENGINE, "cannot start the engine; name bin/qbd in QBD_COMMAND, or put it on the PATH", report);
  }
  volatile bool sound = false;
  pthread_cleanup_push(abandon, &own);
  own.reply = calloc(1, sizeof *own.reply);
  sound = own.reply != NULL && send_models(&own.out, count, models, numbered) &&
          message_read(own.out.worker, &own.reply->entries);
  pthread_cleanup_pop(!sound);
  if (!sound) {
    return fail(QBD_NO_ENGINE, "the engine has ended; the next call starts another", report);
  }
  engine_give_back(own.out.worker, true);
  *reply = own.reply;
  return conclude(reply, report);
}

int qbd_solve(const qbd_model *model, qbd_result **result, qbd_report *report) {
  return result == NULL ? fail(QBD_INVALID, "result must not be NULL", report) : ask(1, &model, false, result, report);
}

/* Hands each entry of a reply to the result whose number it starts with. */
static void share_out(qbd_result *reply, int count, qbd_result **results) {
  for (int k = 0; k < count; k++) {
    results[k] = calloc(1, sizeof **results);
  }
  for (size_t at = 0; at < reply->entries.count; at++) {
    entry *each = &reply->entries.entries[at];
    char *rest;
    long k = strtol(each->name, &rest, 10);
    if (*rest == '/' && k >= 0 && k < count && results[k] != NULL &&
        !message_adopt(&results[k]->entries, each, (size_t)(rest + 1 - each->name))) {
      qbd_result_free(results[k]);
      results[k] = NULL;
    }
  }
  qbd_result_free(reply);
}

int qbd_solve_each(int count, const qbd_model *const *models, int *statuses, qbd_result **results, qbd_report *reports) {
  if (count < 0 || count > MAX_MODELS || (count > 0 && (models == NULL || results == NULL))) {
    return QBD_INVALID;
  }
  qbd_result *reply;
  qbd_report whole;
  int status = ask(count, models, true, &reply, &whole);
  if (status == QBD_OK) {
    share_out(reply, count, results);
  }
  int first = status;
  for (int k = 0; k < count; k++) {
    qbd_report *report = reports == NULL ? NULL : &reports[k];
    results[k] = status == QBD_OK ? results[k] : NULL;
    int own = status == QBD_OK ? conclude(&results[k], report) : fail(status, whole.message, report);
    first = first == QBD_OK ? own : first;
    if (statuses != NULL) {
      statuses[k] = own;
    }
  }
  return first;
}

static void free_model(void *model) { qbd_model_free(model); }

/* The model is freed, also if the thread is cancelled. */
static int solve_once(qbd_model *model, qbd_result **result, qbd_report *report) {
  volatile int status = QBD_NOT_SOLVED;
  pthread_cleanup_push(free_model, model);
  status = qbd_solve(model, result, report);
  pthread_cleanup_pop(1);
  return status;
}

int qbd_command(int count, const char *const *words, qbd_result **result, qbd_report *report) {
  qbd_model *model = qbd_model_new();
  qbd_set_text(model, "op", "command");
  for (int k = 0; k < count; k++) {
    char name[24];
    snprintf(name, sizeof name, "word:%d", k);
    qbd_set_text(model, name, words == NULL ? NULL : words[k]);
  }
  return solve_once(model, result, report);
}

static bool are_blocks(int n, const double *down, const double *local, const double *up) {
  return n >= 1 && n <= MAX_PHASES && down != NULL && local != NULL && up != NULL;
}

static const char NO_BLOCKS[] = "n must be from 1 to 46340, and down, local and up must not be NULL";

static qbd_model *of_blocks(int n, const double *down, const double *local, const double *up) {
  qbd_model *model = qbd_model_new();
  qbd_set_text(model, "time", "auto");
  qbd_set_matrix(model, "down", n, n, down);
  qbd_set_matrix(model, "local", n, n, local);
  qbd_set_matrix(model, "up", n, n, up);
  return model;
}

static void copy_out(const qbd_result *result, const char *name, double *room) {
  size_t count;
  const double *numbers = qbd_numbers(result, name, &count);
  if (room != NULL && numbers != NULL) {
    memcpy(room, numbers, count * sizeof *room);
  }
}

int qbd_matrices(int n, const double *down, const double *local, const double *up, double *g, double *r, double *u,
                 qbd_report *report) {
  if (!are_blocks(n, down, local, up)) {
    return fail(QBD_INVALID, NO_BLOCKS, report);
  }
  char which[4];
  snprintf(which, sizeof which, "%s%s%s", g != NULL ? "G" : "", r != NULL ? "R" : "", u != NULL ? "U" : "");
  qbd_model *model = of_blocks(n, down, local, up);
  qbd_set_text(model, "op", "matrices");
  qbd_set_text(model, "which", which);
  qbd_result *result;
  int status = solve_once(model, &result, report);
  copy_out(result, "G", g);
  copy_out(result, "R", r);
  copy_out(result, "U", u);
  qbd_result_free(result);
  return status;
}

int qbd_stationary(int n, const double *down, const double *local, const double *up, const double *first_local,
                   int levels, double *probabilities, double *moments, qbd_report *report) {
  if (!are_blocks(n, down, local, up)) {
    return fail(QBD_INVALID, NO_BLOCKS, report);
  }
  if (probabilities != NULL && levels < 1) {
    return fail(QBD_INVALID, "levels must be at least 1", report);
  }
  static const char FIRST[] = "boundary:0:local";
  qbd_model *model = of_blocks(n, down, local, up);
  qbd_set_number(model, "levels", probabilities != NULL ? levels - 1 : 0);
  if (qbd_set_matrix(model, FIRST, n, n, first_local != NULL ? first_local : local) == QBD_OK && first_local == NULL) {
    double *staying = message_find(&model->entries, FIRST)->content;
    size_t size = (size_t)n;
    for (size_t i = 0; i < size * size; i++) {
      staying[i % size * (size + 1)] += down[i];
    }
  }
  qbd_result *result;
  int status = solve_once(model, &result, report);
  copy_out(result, "phases", probabilities);
  copy_out(result, "mean", moments);
  copy_out(result, "variance", moments != NULL ? moments + 1 : NULL);
  qbd_result_free(result);
  return status;
}

void qbd_release(void) { engine_end_idle(); }
