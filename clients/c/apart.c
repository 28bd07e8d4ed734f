#define _GNU_SOURCE
#include "apart.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#include <sys/syscall.h>
#endif

extern char **environ;

enum { STACK_BYTES = 256 * 1024 };

typedef struct {
  char *const *words;
  int socket;
  posix_spawnattr_t settings;
} start;

static void close_all_from(int first) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, (unsigned)first, ~0U, 0) == 0) {
    return;
  }
#endif
  for (long file = sysconf(_SC_OPEN_MAX) - 1; file >= first; file--) {
    close((int)file);
  }
}

/* A process in between, with files of its own. Once it has ended, its child belongs to the system. */
static int go_between(void *given) {
  const start *what = given;
  if (dup2(what->socket, STDIN_FILENO) < 0 || dup2(what->socket, STDOUT_FILENO) < 0) {
    _exit(1);
  }
  close_all_from(STDERR_FILENO + 1);
  /* Otherwise the engine's first file would take the place of standard error. */
  if (fcntl(STDERR_FILENO, F_GETFD) != 0) {
    close(STDERR_FILENO);
    if (open("/dev/null", O_WRONLY) != STDERR_FILENO) {
      _exit(1);
    }
  }
  pid_t process;
  _exit(posix_spawnp(&process, what->words[0], NULL, &what->settings, what->words, environ) != 0);
}

static bool run_between(start *what) {
  int status = 0;
#ifdef __linux__
  /* Without a signal for its end, it raises no SIGCHLD, and the host's wait does not see it. */
  char *stack = malloc(STACK_BYTES);
  pid_t between = stack == NULL ? -1 : clone(go_between, stack + STACK_BYTES, CLONE_VM | CLONE_VFORK, what);
  const int flags = __WCLONE;
  free(stack);
#else
  pid_t between = fork();
  const int flags = 0;
  if (between == 0) {
    go_between(what);
  }
#endif
  while (between > 0 && waitpid(between, &status, flags) < 0 && errno == EINTR) {
  }
  return between > 0 && status == 0;
}

bool spawn_apart(char *const *words, int socket) {
  start what = {.words = words, .socket = socket};
  if (posix_spawnattr_init(&what.settings) != 0) {
    return false;
  }
  sigset_t all, none, before;
  sigfillset(&all);
  sigemptyset(&none);
  posix_spawnattr_setsigdefault(&what.settings, &all);
  posix_spawnattr_setsigmask(&what.settings, &none);
  posix_spawnattr_setflags(&what.settings, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
  /* The host's handlers must not run in between. */
  pthread_sigmask(SIG_SETMASK, &all, &before);
  bool started = run_between(&what);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  posix_spawnattr_destroy(&what.settings);
  return started;
}
