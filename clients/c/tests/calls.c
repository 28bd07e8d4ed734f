/* Where all phases rise and fall alike, the level is that of an M/M/1 queue. */
#include <math.h>
#include <pthread.h>
#include <qbd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                   \
  if (!(condition)) {                                      \
    fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
    exit(1);                                               \
  }

static void *solve(void *argument) {
  double load = *(double *)argument;
  double down[] = {1, 0, 0, 1}, local[] = {-4 - load, 1, 3, -2 - load}, up[] = {load, 0, 0, load};
  for (int run = 0; run < 20; run++) {
    double g[4], r[4], levels[6], moments[2];
    qbd_report report;
    CHECK(qbd_matrices(2, down, local, up, g, r, NULL, &report) == QBD_OK);
    CHECK(fabs(g[0] + g[2] - 1) < 1e-14 && fabs(r[1] + r[3] - load) < 1e-14 && fabs(report.load - load) < 1e-14);
    CHECK(qbd_stationary(2, down, local, up, NULL, 3, levels, moments, &report) == QBD_OK);
    CHECK(fabs(levels[5] - 0.75 * (1 - load) * load * load) < 1e-14 && fabs(moments[0] - load / (1 - load)) < 1e-12);
    CHECK(strcmp(report.method, "cyclic-reduction") == 0 && report.message[0] == 0);
  }
  return NULL;
}

/* M/E2/1, whose level 0 has one phase. The mean is Pollaczek and Khinchine's. */
static qbd_model *erlang_queue(double arrival) {
  double down[] = {0, 9, 0, 0}, local[] = {0, 0, 9, 0}, up[] = {arrival, arrival}, first_up[] = {arrival, 0};
  int diagonal[] = {0, 1};
  qbd_model *model = qbd_model_new();
  CHECK(qbd_set_matrix(model, "down", 2, 2, down) == QBD_OK);
  qbd_set_matrix(model, "local", 2, 2, local);
  qbd_set_sparse(model, "up", 2, 2, 2, diagonal, diagonal, up);
  qbd_set_number(model, "boundary:0:local", 0);
  qbd_set_matrix(model, "boundary:0:up", 1, 2, first_up);
  qbd_set_matrix(model, "boundary:1:down", 2, 1, down);
  return model;
}

static void models(void) {
  qbd_model *each[] = {erlang_queue(4), erlang_queue(5), erlang_queue(5)};
  qbd_result *found[3];
  qbd_report reports[3];
  int statuses[3];
  size_t count;
  qbd_set_number(each[2], "last-level", 1);
  CHECK(qbd_solve_each(3, (const qbd_model *const *)each, statuses, found, reports) == QBD_UNSTABLE);
  CHECK(statuses[0] == QBD_OK && fabs(qbd_number(found[0], "mean") - 56.0 / 9) < 1e-12);
  CHECK(statuses[1] == QBD_UNSTABLE && found[1] == NULL && strstr(reports[1].message, "the load is") != NULL);
  CHECK(fabs(qbd_number(found[2], "mean") - 10.0 / 19) < 1e-14);
  CHECK(fabs(qbd_numbers(found[2], "phases", &count)[0] - 9.0 / 19) < 1e-14 && count == 3);
  CHECK(qbd_numbers(found[0], "nothing", NULL) == NULL && isnan(qbd_number(found[0], "nothing")));
  qbd_result_free(found[0]);
  qbd_result_free(found[2]);
  qbd_set_text(each[0], "method", "logarithmic-reduction");
  CHECK(qbd_solve(each[0], found, reports) == QBD_OK && strcmp(reports[0].method, "logarithmic-reduction") == 0);
  qbd_result_free(found[0]);
  qbd_set_number(each[0], "tolerence", 1e-9);
  CHECK(qbd_solve(each[0], found, reports) == QBD_INVALID && strstr(reports[0].message, "tolerence") != NULL);
  CHECK(qbd_set_matrix(each[1], "up", -1, 2, NULL) == QBD_INVALID && qbd_solve(each[1], found, NULL) == QBD_INVALID);
  for (int k = 0; k < 3; k++) {
    qbd_model_free(each[k]);
  }
  const char *words[] = {"solve", "M/M/1", "--arrival", "1", "--service", "2"};
  CHECK(qbd_command(6, words, found, NULL) == QBD_OK && strstr(qbd_text(found[0], "json"), "meanLevel") != NULL);
  qbd_result_free(found[0]);
}

int main(void) {
  models();
  double loads[] = {0.1, 0.3, 0.5, 0.7, 0.9}, one = 1, two = 2, out = -3, bad = NAN, g = 0;
  pthread_t threads[5];
  for (int k = 0; k < 5; k++) {
    CHECK(pthread_create(&threads[k], NULL, solve, &loads[k]) == 0);
  }
  for (int k = 0; k < 5; k++) {
    pthread_join(threads[k], NULL);
  }
  qbd_report report;
  CHECK(qbd_stationary(1, &one, &out, &two, NULL, 0, NULL, NULL, &report) == QBD_UNSTABLE);
  CHECK(strstr(report.message, "the load is 2") != NULL);
  CHECK(qbd_matrices(1, &one, &out, &bad, &g, NULL, NULL, &report) == QBD_INVALID && g == 0);
  CHECK(qbd_matrices(0, NULL, NULL, NULL, NULL, NULL, NULL, NULL) == QBD_INVALID);
  qbd_release();
  CHECK(qbd_matrices(1, &one, &out, &two, &g, NULL, NULL, NULL) == QBD_OK && fabs(g - 0.5) < 1e-15);
  qbd_release();
  /* An engine that is missing, and one that ends at once. */
  setenv("QBD_COMMAND", "/nowhere/qbd", 1);
  CHECK(qbd_matrices(1, &one, &out, &two, &g, NULL, NULL, &report) == QBD_NO_ENGINE);
  setenv("QBD_COMMAND", "true", 1);
  CHECK(qbd_matrices(1, &one, &out, &two, &g, NULL, NULL, &report) == QBD_NO_ENGINE);
  puts("passed");
  return 0;
}
