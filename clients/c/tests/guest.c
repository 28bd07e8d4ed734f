/* The library leaves its host's files, children, signals and threads as they were. A hang ends in the alarm. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <qbd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition)                           \
  if (!(condition)) {                              \
    printf("line %d: %s\n", __LINE__, #condition); \
    exit(1);                                       \
  }

static volatile sig_atomic_t children;

static void count_child(int number) { children += number == SIGCHLD; }

static void *solve(void *unused) {
  double down = 4, local = -5, up = 1, r = 0;
  CHECK(qbd_matrices(1, &down, &local, &up, NULL, &r, NULL, NULL) == QBD_OK && fabs(r - 0.25) < 1e-15);
  return unused;
}

int main(void) {
  int ends[2], locked = open("guest.lock", O_CREAT | O_RDWR, 0600);
  char byte;
  alarm(120);
  signal(SIGCHLD, count_child);
  CHECK(pipe(ends) == 0 && flock(locked, LOCK_EX) == 0);
  solve(NULL);
  close(ends[1]);
  close(locked);
  CHECK(read(ends[0], &byte, 1) == 0);
  CHECK(flock(open("guest.lock", O_RDWR), LOCK_EX | LOCK_NB) == 0);
  CHECK(wait(NULL) == -1 && errno == ECHILD);
  qbd_release();

  /* As many as there are slots for engines. */
  for (long k = sysconf(_SC_NPROCESSORS_ONLN); k > 0; k--) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, solve, NULL) == 0);
    usleep(20000);
    pthread_cancel(thread);
    pthread_join(thread, NULL);
  }
  solve(NULL);
  qbd_release();

  close(STDERR_FILENO);
  solve(NULL);
  fputs("This must not reach the engine.\n", stderr);
  solve(NULL);
  qbd_release();
  CHECK(children == 0);
  puts("passed");
  return 0;
}
