/* Names for columns and files, which must differ by more than their case. */
#pragma once

#include <glib.h>

/* The set of names that are taken. */
GHashTable *names_new(void);

/* `wanted`, or if that is taken, the first of wanted_2, wanted_3… that is not. */
char *names_claim(GHashTable *taken, const char *wanted);
