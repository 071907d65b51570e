#include "tools/study/reproduce/rule.h"

#include "src/text_file.h"
#include "tools/study/reproduce/selection.h"

#include <string.h>

#define BLANKS " \t"
#define FORM "write a rule as 'hops.mean: [zc] < 0.9 [none]'"

enum {
    MOST_TERMS = 32,
    MOST_COMPARISONS = 100000,
};

/* A term as it is written, which may stand for several variants. */
typedef struct Pattern {
    double factor;
    const Selection *selection; /* NULL for a constant */
} Pattern;

typedef struct Inequality {
    const Study *study;
    const char *metric;
    Pattern patterns[MOST_TERMS];
    size_t left_count, count;
    bool left_is_greater;
} Inequality;

static char *skip_blanks(char *text)
{
    return text + strspn(text, BLANKS);
}

static bool parse_term(char **text, double sign, const Study *study, Pattern *pattern, Error *error)
{
    double factor = 1;
    const char *after = number_scan(*text, &factor);
    char *open = skip_blanks(*text + (after != NULL ? after - *text : 0));
    *pattern = (Pattern){sign * factor, NULL};
    if (*open != '[') {
        *text = open;
        return after != NULL ||
               error_input(error, "a number or a [value] is missing before '%.40s'; " FORM, open);
    }
    char *close = strchr(open, ']');
    if (close == NULL) {
        return error_input(error, "a ']' is missing; " FORM);
    }
    *close = '\0';
    *text = skip_blanks(close + 1);
    pattern->selection = selection_parse(open + 1, study, error);
    return pattern->selection != NULL;
}

static bool parse_sum(char **text, Inequality *inequality, Error *error)
{
    for (double sign = 1;; ++*text) {
        if (inequality->count == MOST_TERMS) {
            return error_input(error, "it has more than %d terms; split it", MOST_TERMS);
        }
        *text = skip_blanks(*text);
        if (!parse_term(text, sign, inequality->study, &inequality->patterns[inequality->count++],
                        error)) {
            return false;
        }
        if (**text != '+' && **text != '-') {
            return true;
        }
        sign = **text == '-' ? -1 : 1;
    }
}

/* `way` counts through the choices that the terms' lists allow. */
static Comparison make_comparison(const Inequality *inequality, const Variant *base, size_t way)
{
    const Study *study = inequality->study;
    Comparison comparison = {inequality->metric, .left_is_greater = inequality->left_is_greater};
    for (size_t i = 0; i < inequality->count; i++) {
        const Selection *selection = inequality->patterns[i].selection;
        Term term = {inequality->patterns[i].factor, NULL};
        if (selection != NULL) {
            term.variant = selection_variant(selection, base, way % selection_count(selection));
            way /= selection_count(selection);
        }
        Sum *sum = i < inequality->left_count ? &comparison.left : &comparison.right;
        ARRAY_PUSH(study->memory, sum, term);
    }
    return comparison;
}

/* Along an axis that every term names, all bases give the same comparisons as the first. */
static bool is_repeat(const Inequality *inequality, const Variant *base)
{
    for (size_t axis = 0; axis < inequality->study->axes.count; axis++) {
        bool repeats = base->choices[axis] > 0;
        for (size_t i = 0; i < inequality->count && repeats; i++) {
            const Selection *selection = inequality->patterns[i].selection;
            repeats = selection == NULL || selection_names(selection, axis);
        }
        if (repeats) {
            return true;
        }
    }
    return false;
}

/* As one case of "[zc] > []" has. */
static bool has_same_sides(const Comparison *comparison)
{
    const Sum *left = &comparison->left;
    const Sum *right = &comparison->right;
    bool are_same = left->count == right->count;
    for (size_t i = 0; are_same && i < left->count; i++) {
        are_same = left->at[i].variant == right->at[i].variant &&
                   left->at[i].factor == right->at[i].factor;
    }
    return are_same;
}

static bool expand(const Inequality *inequality, Comparisons *comparisons, Error *error)
{
    const Study *study = inequality->study;
    const size_t earlier_count = comparisons->count;
    double ways = 1;
    bool has_variant = false;
    for (size_t i = 0; i < inequality->count; i++) {
        const Selection *selection = inequality->patterns[i].selection;
        ways *= selection != NULL ? (double)selection_count(selection) : 1;
        has_variant = has_variant || selection != NULL;
    }
    if (!has_variant) {
        return error_input(error, "it compares only numbers; [] stands for each variant");
    }
    for (const Variant *base = study->variants.at;
         base < study->variants.at + study->variants.count; base++) {
        if (is_repeat(inequality, base)) {
            continue;
        }
        if ((double)comparisons->count + ways > MOST_COMPARISONS) {
            return error_input(error, "it makes more than %d comparisons; shorten its lists",
                               MOST_COMPARISONS);
        }
        for (size_t way = 0; way < (size_t)ways; way++) {
            const Comparison comparison = make_comparison(inequality, base, way);
            if (!has_same_sides(&comparison)) {
                ARRAY_PUSH(study->memory, comparisons, comparison);
            }
        }
    }
    return comparisons->count > earlier_count ||
           error_input(error, "it compares variants only with themselves; name different values");
}

bool rule_expand(const char *rule, const Study *study, Comparisons *comparisons, Error *error)
{
    char *text = memory_format(study->memory, "%s", rule);
    Inequality inequality = {.study = study, .metric = text_trim(strsep(&text, ":"))};
    if (text == NULL || *inequality.metric == '\0' || strpbrk(inequality.metric, "*?[") != NULL) {
        return error_input(error, "it does not start with one metric and a colon; " FORM);
    }
    if (!parse_sum(&text, &inequality, error)) {
        return false;
    }
    do {
        if (*text != '<' && *text != '>') {
            return error_input(error, "a < or > is missing before '%.40s'; " FORM, text);
        }
        /* In a chain, the right side of one inequality is the left of the next. */
        inequality.count -= inequality.left_count;
        memmove(inequality.patterns, inequality.patterns + inequality.left_count,
                inequality.count * sizeof(Pattern));
        inequality.left_count = inequality.count;
        inequality.left_is_greater = *text++ == '>';
        if (!parse_sum(&text, &inequality, error) || !expand(&inequality, comparisons, error)) {
            return false;
        }
    } while (*text != '\0');
    return true;
}

static const char *term_text(Term term, const Study *study)
{
    Memory *memory = study->memory;
    if (term.variant == NULL) {
        return memory_format(memory, "%g", fabs(term.factor));
    }
    const char *text =
        fabs(term.factor) != 1 ? memory_format(memory, "%g [", fabs(term.factor)) : "[";
    for (size_t axis = 0; axis < study->axes.count; axis++) {
        text = memory_format(memory, "%s%s%s", text, axis > 0 ? " " : "",
                             study_value(study, term.variant, axis)->text);
    }
    return memory_format(memory, "%s]", text);
}

static const char *sum_text(const Sum *sum, const Study *study)
{
    const char *text = "";
    for (size_t i = 0; i < sum->count; i++) {
        const bool is_negative = sum->at[i].factor < 0;
        const char *sign = i == 0 ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ");
        text = memory_format(study->memory, "%s%s%s", text, sign, term_text(sum->at[i], study));
    }
    return text;
}

const char *comparison_text(const Comparison *comparison, const Study *study)
{
    return memory_format(study->memory, "%s %c %s", sum_text(&comparison->left, study),
                         comparison->left_is_greater ? '>' : '<',
                         sum_text(&comparison->right, study));
}
