/* qbd for C, C++, Fortran, Julia and R. Matrices are doubles by columns.
 *
 * The engine runs in processes of its own, which start as they are needed and end with the host. Any thread may call at
 * any time, and may be cancelled. No call raises a signal or ends the host. An engine is no child of the host, and
 * shares only its standard error. */
#ifndef QBD_H
#define QBD_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What each function returns. The first four are the command's exit status. */
enum qbd_status {
  QBD_OK = 0,
  QBD_INVALID = 2,    /* The input is at fault. */
  QBD_UNSTABLE = 3,   /* There is no unique stationary distribution. */
  QBD_NOT_SOLVED = 4, /* No convergence, lost accuracy, or a limit. */
  QBD_NO_ENGINE = 5   /* The engine could not start, or has ended. The next call starts another. */
};

/* How a result was found. Texts end with a zero, and are cut to fit. */
typedef struct qbd_report {
  double error;    /* The estimated relative error. */
  double residual;
  double load;     /* NaN if there is none. */
  double seconds;  /* In the engine. */
  int iterations;
  char method[36];
  char message[1024]; /* Why it failed; after success, any warnings. */
} qbd_report;

/* G, R and U of the n x n blocks, at any load. The blocks are rates, or probabilities if the diagonal of local is not
 * negative. Any of g, r, u and report may be NULL. Outputs mean nothing after a failure. */
int qbd_matrices(int n, const double *down, const double *local, const double *up, double *g, double *r, double *u,
                 qbd_report *report);

/* The stationary distribution, where level 0 has the local block first_local and the usual block up. With NULL for
 * first_local, the moves down from level 0 are left out. The n x levels matrix probabilities gets a column for each
 * level from 0, and moments the mean and the variance of the level. Either may be NULL, and so may report. */
int qbd_stationary(int n, const double *down, const double *local, const double *up, const double *first_local,
                   int levels, double *probabilities, double *moments, qbd_report *report);

/* Any model, with its options and with what is asked of it, as named entries. The names are those of the worker's
 * protocol, such as "down", "boundary:0:up", "last-level", "tolerance", "file" or "set:lambda". */
typedef struct qbd_model qbd_model;

/* What a solve gives, as named entries such as "mean", "variance", "phases" or "measure:busy". */
typedef struct qbd_result qbd_result;

/* NULL if there is no memory. */
qbd_model *qbd_model_new(void);
void qbd_model_free(qbd_model *model);

/* Each copies its values, in place of any entry of that name. If one fails, so does every solve of the model. Rows and
 * columns of a sparse matrix count from 0, and values for one place add up. */
int qbd_set_matrix(qbd_model *model, const char *name, int rows, int columns, const double *values);
int qbd_set_sparse(qbd_model *model, const char *name, int rows, int columns, int count, const int *row_of,
                   const int *column_of, const double *values);
int qbd_set_number(qbd_model *model, const char *name, double value);
int qbd_set_text(qbd_model *model, const char *name, const char *text);

/* The stationary distribution, unless the entry "op" asks for something else. After a failure the result is NULL.
 * The report may be NULL. */
int qbd_solve(const qbd_model *model, qbd_result **result, qbd_report *report);

/* Many models on all cores. Each gets its own status, result and report, of which statuses and reports may be NULL.
 * It returns QBD_OK if all were solved, and else the first other status. */
int qbd_solve_each(int count, const qbd_model *const *models, int *statuses, qbd_result **results, qbd_report *reports);

/* The numbers of an entry by columns, and their count unless that is NULL. NULL if there is no such entry. They last as
 * long as the result. */
const double *qbd_numbers(const qbd_result *result, const char *name, size_t *count);

/* The first of them, or NaN. */
double qbd_number(const qbd_result *result, const char *name);

/* NULL if there is no such text. */
const char *qbd_text(const qbd_result *result, const char *name);
void qbd_result_free(qbd_result *result);

/* Runs the words of a command line, such as {"check", "model.sm", "questions.csl"}. The result has the texts "json"
 * and "csv". Name files by their full paths, since an engine stays in the folder that it was started in. */
int qbd_command(int count, const char *const *words, qbd_result **result, qbd_report *report);

/* Ends the engines that are idle. A later call starts another. */
void qbd_release(void);

#ifdef __cplusplus
}
#endif

#endif
