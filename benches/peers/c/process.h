/* A whole command, for ../../src/bin/whole-process.rs: reads a file of a byte a token, and parses it. */

#include "tree.h"

static int parse(int wants_tree);

/* The byte of the first terminal, as in ../../src/bin/compare/command.rs. */
enum { FIRST_TOKEN = 1 };

static struct { unsigned char *items; size_t length; } tokens;

int main(int argc, char **argv) {
    if (argc != 2) return fputs("expected INPUT\n", stderr), 2;
    FILE *file = fopen(argv[1], "rb");
    if (!file || fseek(file, 0, SEEK_END)) return perror(argv[1]), 2;
    tokens.length = ftell(file);
    rewind(file);
    if (!(tokens.items = malloc(tokens.length))) abort();
    if (fread(tokens.items, 1, tokens.length, file) != tokens.length) return perror(argv[1]), 2;

    if (!parse(1)) return 1;
    walk_tree();
    if (getenv("COUNT_NODES")) printf("{\"rule_nodes\": %ld}\n", count_rule_nodes());
}
