/* The pool of engine processes. */
#ifndef QBD_ENGINE_H
#define QBD_ENGINE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct engine engine;

/* An idle engine, or a new one. NULL if none starts. */
engine *engine_take(void);

/* One that is not sound has been left in the middle of a message, and is ended. */
void engine_give_back(engine *taken, bool sound);

void engine_end_idle(void);

bool engine_write(engine *taken, const void *bytes, size_t count);

bool engine_read(engine *taken, void *bytes, size_t count);

#endif
