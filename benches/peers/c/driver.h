/* The protocol of ../../src/driver.rs, for a parser in C, which defines these three functions. */

static void load(void);
/* Whether the tokens are a sentence. If `wants_tree`, it leaves a tree made with `add_node`. */
static int parse(int wants_tree);
/* Frees what `parse` left behind. */
static void release(void);

#include <string.h>
#include <time.h>

#include "tree.h"

enum { REJECTED = 3, FIRST_TOKEN = 0 };
static const double WARM_TIME = 100e6, BATCH_TIME = 1e6;

/* `grammar` holds the numbers of a `Cfg`. */
static Vector grammar, tokens;

static void read_numbers(const char *path, Vector *numbers) {
    FILE *file = fopen(path, "r");
    if (!file) perror(path), exit(EXIT_FAILURE);
    for (int number; fscanf(file, "%d", &number) == 1;) *extend(numbers, 1) = number;
    fclose(file);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

/* A measure of resident memory less the pages of code, or 0 if the system does not tell. */
static long data_bytes(const char *measure) {
    FILE *status = fopen("/proc/self/status", "r");
    if (!status) return 0;
    long kibibytes = 0;
    for (char line[256]; fgets(line, sizeof line, status);) {
        if (strstr(line, measure)) kibibytes += atol(line + strlen(measure));
        if (strstr(line, "RssFile:")) kibibytes -= atol(line + strlen("RssFile:"));
    }
    fclose(status);
    return kibibytes * 1024;
}

static void forget_peak(void) {
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (file) fputs("5", file), fclose(file);
}

static void parse_or_exit(int wants_tree) {
    tree.length = 0;
    if (!parse(wants_tree)) exit(REJECTED);
    if (wants_tree) walk_tree();
}

static double best_warm_time(int wants_tree) {
    double best = 0, start = now();
    for (int batch = 1; !best || now() - start < WARM_TIME;) {
        double batch_start = now();
        for (int i = 0; i < batch; i++) release(), parse_or_exit(wants_tree);
        double time = now() - batch_start;
        if (time < BATCH_TIME) batch *= 2;
        else if (!best || time / batch < best) best = time / batch;
    }
    return best;
}

int main(int argc, char **argv) {
    if (argc != 5) return fputs("expected PHASE TASK GRAMMAR INPUT\n", stderr), EXIT_FAILURE;
    int is_cold = !strcmp(argv[1], "cold"), wants_tree = !strcmp(argv[2], "tree");
    read_numbers(argv[3], &grammar);
    read_numbers(argv[4], &tokens);

    double start = now();
    load();
    double load_time = now() - start;

    forget_peak();
    long resident = data_bytes("VmRSS:");
    start = now();
    parse_or_exit(wants_tree);
    double cold_time = now() - start;
    long peak = data_bytes("VmHWM:");

    if (is_cold) printf("load %f\ncold %f\n", load_time, cold_time);
    else printf("warm %f\n", best_warm_time(wants_tree));
    if (is_cold && peak) printf("peak %ld\n", peak > resident ? peak - resident : 0);
    if (wants_tree) printf("nodes %ld\n", count_rule_nodes());
}
