/* The tree that the parsers in C make. */

#include <stdio.h>
#include <stdlib.h>

typedef struct { int *items; size_t length, capacity; } Vector;

/* A node is its rule, its number of children, and the children: the offsets of nodes, or the
   complements of token positions. */
static Vector tree;

/* Makes room for `count` more items, and returns the first. */
static inline int *extend(Vector *vector, size_t count) {
    if (vector->length + count > vector->capacity) {
        vector->capacity = 2 * (vector->length + count);
        vector->items = realloc(vector->items, vector->capacity * sizeof(int));
        if (!vector->items) abort();
    }
    vector->length += count;
    return vector->items + vector->length - count;
}

static inline int add_node(int rule, int count, const int *children) {
    int *node = extend(&tree, 2 + count);
    node[0] = rule;
    node[1] = count;
    for (int i = 0; i < count; i++) node[2 + i] = children[i];
    return node - tree.items;
}

/* Visits every node and token, children before parents. That needs no stack, so it is the cheapest
   walk that this tree has. */
static void walk_tree(void) {
    static volatile size_t result;
    size_t kinds = 0;
    for (const int *node = tree.items; node < tree.items + tree.length; node += 2 + node[1]) {
        kinds += node[0];
        for (int i = 0; i < node[1]; i++) kinds += node[2 + i] < 0;
    }
    result = result + kinds;
}

/* Children precede their parents, so one pass can replace each rule by whether it covers input. */
static long count_rule_nodes(void) {
    long count = 0;
    for (int *node = tree.items; node < tree.items + tree.length; node += 2 + node[1]) {
        node[0] = 0;
        for (int i = 0; i < node[1]; i++) node[0] |= node[2 + i] < 0 || tree.items[node[2 + i]];
        count += node[0];
    }
    return count;
}
