/* Drives a parser that Bison generated, which includes this file so that `yylex` is inlined. */

#ifdef WHOLE_PROCESS
#include "process.h"
#else
#include "driver.h"
#endif

/* Right recursion keeps the whole input on the stack. */
#define YYMAXDEPTH 1000000000

/* Bison's own tokens come first: the end of input, `error` and the undefined token. */
enum { FIRST_TERMINAL = 3 };

static size_t position;

static inline int yylex(int *value) {
    *value = ~(int)position;
    return position < tokens.length ? FIRST_TERMINAL - FIRST_TOKEN + tokens.items[position++] : 0;
}

static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }

#ifndef WHOLE_PROCESS
static void load(void) {}

static void release(void) {}
#endif

/* Whether this parser makes a tree was settled when it was generated. */
static int parse(int wants_tree) {
    (void)wants_tree;
    position = 0;
    return yyparse() == 0;
}
