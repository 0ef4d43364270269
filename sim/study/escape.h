/* Users' text stays text: each of these makes it safe for one kind of reader. */
#pragma once

/* Valid UTF-8 on one line: control characters and stray octets become \n, \t and \xNN. */
char *escape_line(const char *text);

/* Each of these includes escape_line. */
char *escape_markup(const char *text);  /* HTML and XML, as content or as an attribute */
char *escape_tap(const char *text);     /* a test's description, in which # starts a directive */
char *escape_gnuplot(const char *text); /* a string with its quotes, for `noenhanced` text */

/* A field, quoted if need be. What a spreadsheet would take for a formula gets an apostrophe. */
char *escape_csv(const char *text);

/* One word, quoted if need be. */
char *escape_shell(const char *text);

/* Letters, digits, '-' and '_' only, and never empty. Different texts may give the same name. */
char *escape_file_name(const char *text);
