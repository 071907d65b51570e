#include "tools/study/value_list.h"

#include "src/text_file.h"

#include <string.h>

/* Lets 0.1..0.3:0.1 reach its end in spite of rounding. */
#define STEP_SLACK 1e-9

Words value_list_split(const char *text, Memory *memory)
{
    Words parts = {0};
    char *part = memory_allocate(memory, strlen(text) + 1, 1);
    char *out = part;
    for (const char *in = text;; in++) {
        if (*in != ',' && *in != '\0') {
            in += in[0] == '\\' && in[1] == ',';
            *out++ = *in;
            continue;
        }
        ARRAY_PUSH(memory, &parts, text_trim(part));
        part = ++out;
        if (*in == '\0') {
            return parts;
        }
    }
}

typedef struct Range {
    double first, last, step;
    bool is_in_percent;
    bool multiplies; /* the step is a factor */
} Range;

static bool has_unit(const char *text)
{
    double number = 0;
    return !number_parse(text, &number);
}

static bool parse_amount(const Key *key, const Range *range, const char *text, double *amount,
                         Error *error)
{
    if (range->is_in_percent) {
        const char *end = number_scan(text, amount);
        return (end != NULL && strcmp(end + strspn(end, " "), "%") == 0) ||
               error_input(
                   error, "'%.40s' is not a share; write a range of shares as 5%%..20%%:5%%", text);
    }
    return quantity_parse(text, key_dimension(key), amount, error) ||
           error_place(error, "'%.40s' in the range", text);
}

/* 200..800KB would start at 200 bytes, which is hardly what was meant. */
static bool check_units(const char *const *texts, const double *amounts, size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < count; k++) {
            double written = 0;
            number_scan(texts[k], &written);
            if (!has_unit(texts[i]) && amounts[i] != 0 && written != amounts[k]) {
                return error_input(error,
                                   "'%.40s' has a unit and '%.40s' has none; give each its own",
                                   texts[k], texts[i]);
            }
        }
    }
    return true;
}

static bool parse_range(const Key *key, char *text, Range *range, Error *error)
{
    *range = (Range){.is_in_percent = strchr(text, '%') != NULL};
    char *dots = strstr(text, "..");
    char *step = dots + 2;
    *dots = '\0';
    const char *last = text_trim(strsep(&step, ":"));
    if (*last == '.' || (step == NULL && key->type != KEY_COUNT)) {
        return error_input(error, "write a range as FIRST..LAST:STEP, or FIRST..LAST:xFACTOR");
    }
    const char *texts[] = {text_trim(text), last, step != NULL ? text_trim(step) : "1"};
    double amounts[] = {0, 0, 0};
    range->multiplies = *texts[2] == 'x';
    const size_t count = range->multiplies ? 2 : 3;
    for (size_t i = 0; i < count; i++) {
        if (!parse_amount(key, range, texts[i], &amounts[i], error)) {
            return false;
        }
    }
    range->first = amounts[0];
    range->last = amounts[1];
    range->step = amounts[2];
    if (range->multiplies &&
        !(number_parse(texts[2] + 1, &range->step) && range->step > 1 && range->first > 0)) {
        return error_input(error, "a range with a factor needs a factor above 1 and a start above "
                                  "0; write it as 1..64:x2");
    }
    if (range->step <= 0 || range->last < range->first) {
        return error_input(error, "the range does not rise; put the lower end first, and give a "
                                  "step above 0");
    }
    return check_units(texts, amounts, count, error);
}

static bool expand_range(const Key *key, const char *text, Memory *memory, Words *values,
                         Error *error)
{
    Range range;
    if (!parse_range(key, memory_format(memory, "%s", text), &range, error)) {
        return false;
    }
    const double steps = range.multiplies ? log(range.last / range.first) / log(range.step)
                                          : (range.last - range.first) / range.step;
    /* One too many is enough for the caller to refuse. */
    const size_t count = (size_t)fmin(steps + STEP_SLACK, MOST_VALUES) + 1;
    for (size_t i = 0; i < count; i++) {
        const double value = range.multiplies ? range.first * pow(range.step, (double)i)
                                              : range.first + range.step * (double)i;
        ARRAY_PUSH(memory, values,
                   memory_format(memory, "%.15g%s", value, range.is_in_percent ? "%" : ""));
    }
    return true;
}

bool value_list_expand(const Key *key, const char *text, Memory *memory, Words *values,
                       Error *error)
{
    const Words parts = value_list_split(text, memory);
    for (size_t i = 0; i < parts.count; i++) {
        if (*parts.at[i] == '\0' && parts.count > 1) {
            return error_input(error, "a value is missing beside a comma; in a shell, write the "
                                      "list without blanks");
        }
        if (!key_is_numeric(key) || strstr(parts.at[i], "..") == NULL) {
            ARRAY_PUSH(memory, values, parts.at[i]);
        } else if (!expand_range(key, parts.at[i], memory, values, error)) {
            return false;
        }
        if (values->count > MOST_VALUES) {
            return error_input(error, "that is more than %d values; take a larger step",
                               MOST_VALUES);
        }
    }
    return true;
}
