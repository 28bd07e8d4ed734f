#define _GNU_SOURCE
#include "engine.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "apart.h"

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif
#ifndef SOCK_CLOEXEC
#define SOCK_CLOEXEC 0
#endif

struct engine {
  int socket;
  engine *next;
  size_t first, end; /* What has been received, and not yet read. */
  char received[8192];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t returned = PTHREAD_COND_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static engine *idle;
static long running;

/* A forked child starts engines of its own. */
static void forget(void) {
  pthread_mutex_init(&lock, NULL);
  pthread_cond_init(&returned, NULL);
  for (; idle != NULL; idle = idle->next) {
    close(idle->socket);
  }
  running = 0;
}

static void prepare(void) { pthread_atfork(NULL, NULL, forget); }

/* The one that QBD_COMMAND names, that of the archive which holds this library, or else the one on the PATH. */
static const char *launcher(char *path, size_t room) {
  const char *named = getenv("QBD_COMMAND");
  if (named != NULL && named[0] != 0) {
    return named;
  }
  Dl_info library;
  char real[PATH_MAX];
  if (dladdr(&idle, &library) != 0 && realpath(library.dli_fname, real) != NULL) {
    int folder = (int)(strrchr(real, '/') - real);
    if (snprintf(path, room, "%.*s/../bin/qbd", folder, real) < (int)room && access(path, X_OK) == 0) {
      return path;
    }
  }
  return "qbd";
}

/* If the host has closed a standard stream, a new file would take its number, and get what the host writes there. */
static int above_the_standard(int file) {
  int moved = fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(file);
  return moved;
}

/* A socket, unlike a pipe, can be written without a signal once its reader has gone. */
static engine *start(void) {
  int ends[2];
  engine *made = calloc(1, sizeof *made);
  if (made == NULL || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    free(made);
    return NULL;
  }
  made->socket = above_the_standard(ends[0]);
  int theirs = above_the_standard(ends[1]);
#ifdef SO_NOSIGPIPE
  setsockopt(made->socket, SOL_SOCKET, SO_NOSIGPIPE, &(int){1}, sizeof(int));
#endif
  char path[PATH_MAX];
  char host[32];
  snprintf(host, sizeof host, "--host=%ld", (long)getpid());
  char *words[] = {(char *)launcher(path, sizeof path), "worker", host, NULL};
  bool started = made->socket >= 0 && theirs >= 0 && spawn_apart(words, theirs);
  close(theirs);
  if (!started) {
    close(made->socket);
    free(made);
    return NULL;
  }
  return made;
}

/* It ends with its input, even if a forked child still holds the socket. */
static void end(engine *ended) {
  shutdown(ended->socket, SHUT_RDWR);
  close(ended->socket);
  free(ended);
}

static bool has_gone(const engine *taken) {
  struct pollfd watch = {.fd = taken->socket, .events = POLLIN};
  return poll(&watch, 1, 0) > 0 && (watch.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
}

static void unlock(void *held) { pthread_mutex_unlock(held); }

/* An idle engine, or NULL with room for a new one. */
static engine *await_turn(void) {
  long cores = sysconf(_SC_NPROCESSORS_ONLN);
  pthread_mutex_lock(&lock);
  pthread_cleanup_push(unlock, &lock);
  while (idle == NULL && running > 0 && running >= cores) {
    pthread_cond_wait(&returned, &lock);
  }
  pthread_cleanup_pop(0);
  engine *taken = idle;
  if (taken == NULL) {
    running++;
  } else {
    idle = taken->next;
  }
  pthread_mutex_unlock(&lock);
  return taken;
}

engine *engine_take(void) {
  pthread_once(&once, prepare);
  engine *taken = await_turn();
  int cancelling;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancelling);
  if (taken != NULL && has_gone(taken)) {
    end(taken);
    taken = NULL;
  }
  taken = taken != NULL ? taken : start();
  if (taken == NULL) {
    engine_give_back(NULL, false);
  }
  pthread_setcancelstate(cancelling, &cancelling);
  return taken;
}

void engine_give_back(engine *taken, bool sound) {
  if (!sound && taken != NULL) {
    int cancelling;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancelling);
    end(taken);
    pthread_setcancelstate(cancelling, &cancelling);
  }
  pthread_mutex_lock(&lock);
  if (sound && taken != NULL) {
    taken->next = idle;
    idle = taken;
  } else {
    running--;
  }
  pthread_cond_signal(&returned);
  pthread_mutex_unlock(&lock);
}

void engine_end_idle(void) {
  pthread_mutex_lock(&lock);
  engine *list = idle;
  idle = NULL;
  pthread_mutex_unlock(&lock);
  while (list != NULL) {
    engine *next = list->next;
    engine_give_back(list, false);
    list = next;
  }
}

bool engine_write(engine *taken, const void *bytes, size_t count) {
  for (size_t done = 0; done < count;) {
    ssize_t sent = send(taken->socket, (const char *)bytes + done, count - done, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) {
      return false;
    }
    done += sent < 0 ? 0 : (size_t)sent;
  }
  return true;
}

bool engine_read(engine *taken, void *bytes, size_t count) {
  for (size_t done = 0; done < count;) {
    size_t left = count - done;
    if (taken->first < taken->end) {
      size_t some = left < taken->end - taken->first ? left : taken->end - taken->first;
      memcpy((char *)bytes + done, taken->received + taken->first, some);
      taken->first += some;
      done += some;
      continue;
    }
    bool direct = left >= sizeof taken->received;
    ssize_t got = recv(taken->socket, direct ? (char *)bytes + done : taken->received,
                       direct ? left : sizeof taken->received, 0);
    if (got == 0 || (got < 0 && errno != EINTR)) {
      return false;
    }
    taken->first = 0;
    taken->end = got < 0 || direct ? 0 : (size_t)got;
    done += got > 0 && direct ? (size_t)got : 0;
  }
  return true;
}
