/* For scripts/mutate: appends the number of each mutant that a process reaches to $MUTANT_LOG. */
#include <glib.h>
#include <stdio.h>

void mutant_reached(int number);

void mutant_reached(int number)
{
    static gboolean is_logged[100000]; /* as many as scripts/mutate draws at most */

    if (is_logged[number])
        return;
    is_logged[number] = TRUE;

    FILE *log = fopen(g_getenv("MUTANT_LOG"), "a");

    g_assert(log);
    fprintf(log, "%d\n", number);
    fclose(log);
}
