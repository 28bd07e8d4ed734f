/* Starts a process that the host does not notice. */
#ifndef QBD_APART_H
#define QBD_APART_H

#include <stdbool.h>

/* Its input and output are the socket, which must be above 2. It is no child of this process, and has none of its files
 * but standard error, and none of its settings for signals. */
bool spawn_apart(char *const *words, int socket);

#endif
