/* Drives libmarpa. */

#include "driver.h"
#include "marpa.h"

static Marpa_Grammar marpa_grammar;
static Marpa_Recognizer recognizer;
static Marpa_Bocage bocage;
static Marpa_Order order;
static Marpa_Tree trees;
static Marpa_Value valuator;
static Vector stack;

static void load(void) {
    Marpa_Config config;
    marpa_c_init(&config);
    marpa_grammar = marpa_g_new(&config);
    marpa_g_force_valued(marpa_grammar);

    int symbols = grammar.items[1], *rules = grammar.items + 2;
    while (symbols--) marpa_g_symbol_new(marpa_grammar);
    for (int *rule = rules; rule < grammar.items + grammar.length; rule += 2 + rule[1])
        marpa_g_rule_new(marpa_grammar, rule[0], rule + 2, rule[1]);
    marpa_g_start_symbol_set(marpa_grammar, rules[0]);
    if (marpa_g_precompute(marpa_grammar) < 0) {
        fprintf(stderr, "grammar error %d\n", marpa_g_error(marpa_grammar, NULL));
        exit(EXIT_FAILURE);
    }
}

static void evaluate_first_tree(void) {
    order = marpa_o_new(bocage);
    trees = marpa_t_new(order);
    marpa_t_next(trees);
    valuator = marpa_v_new(trees);
    for (int step; (step = marpa_v_step(valuator)) != MARPA_STEP_INACTIVE;) {
        if (step < 0) exit(EXIT_FAILURE);
        size_t slot = marpa_v_result(valuator);
        if (slot >= stack.length) extend(&stack, slot + 1 - stack.length);
        int *value = stack.items + slot;
        if (step == MARPA_STEP_TOKEN) *value = ~marpa_v_token_start_es_id(valuator);
        if (step == MARPA_STEP_NULLING_SYMBOL) *value = add_node(0, 0, NULL);
        if (step == MARPA_STEP_RULE)
            *value = add_node(marpa_v_rule(valuator), marpa_v_arg_n(valuator) + 1 - slot, value);
    }
}

static int parse(int wants_tree) {
    recognizer = marpa_r_new(marpa_grammar);
    marpa_r_earley_item_warning_threshold_set(recognizer, 0);
    marpa_r_start_input(recognizer);
    for (size_t i = 0; i < tokens.length; i++) {
        if (marpa_r_alternative(recognizer, tokens.items[i], 1, 1) != MARPA_ERR_NONE) return 0;
        if (marpa_r_earleme_complete(recognizer) < 0) return 0;
    }
    /* Asking whether this is a whole sentence costs a bocage, so only the tree task does. */
    if (!wants_tree) return 1;
    bocage = marpa_b_new(recognizer, tokens.length);
    if (bocage) evaluate_first_tree();
    return bocage != NULL;
}

static void release(void) {
    if (bocage) {
        marpa_v_unref(valuator);
        marpa_t_unref(trees);
        marpa_o_unref(order);
        marpa_b_unref(bocage);
    }
    marpa_r_unref(recognizer);
}
