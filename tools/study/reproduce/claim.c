#include "tools/study/reproduce/claim.h"

#include "tools/study/metric.h"

#include <strings.h>

const char *verdict_name(Verdict verdict)
{
    static const char *const names[VERDICT_COUNT] = {"holds", "does not hold", "undecided"};
    return names[verdict];
}

bool claim_read(Claim *claim, const StudyFile *file, const Section *section, const Study *study,
                Error *error)
{
    *claim = (Claim){.name = section->name, .origin = {file->path, section->line}};
    for (size_t i = 0; i < section->entries.count; i++) {
        const IniEntry *entry = &section->entries.at[i];
        if (strcasecmp(entry->name, "says") == 0 && claim->says == NULL) {
            claim->says = entry->value;
        } else if (strcasecmp(entry->name, "rule") != 0) {
            return error_input(error,
                               "%s:%u: a claim has one 'says', and lines of 'rule'; "
                               "remove this '%.100s'",
                               file->path, entry->line, entry->name);
        } else if (rule_expand(entry->value, study, &claim->comparisons, error)) {
            ARRAY_PUSH(study->memory, &claim->rules, entry->value);
        } else {
            return error_place(error, "%s:%u", file->path, entry->line);
        }
    }
    claim->says = claim->says != NULL ? claim->says : claim->name;
    return claim->rules.count > 0 ||
           error_input(error, "%s:%u: the claim has no rule; add 'rule = METRIC: [A] > [B]'",
                       file->path, section->line);
}

static double add_up(const Sum *sum, const char *metric, const Study *study, size_t seed_index)
{
    double total = 0;
    for (const Term *term = sum->at; term < sum->at + sum->count; term++) {
        total += term->variant != NULL
                     ? term->factor * study_number(study, &term->variant->runs[seed_index], metric)
                     : term->factor;
    }
    return total;
}

/* All comparisons must hold for their claim to, so plain intervals are enough for that. But any one
 * can refute it, and among many one would by chance, so against it they are widened. Sides that are
 * equal on every seed refute a strict inequality. */
static Verdict weigh(Estimate difference, bool should_be_positive, size_t comparison_count)
{
    const double lead = should_be_positive ? difference.mean : -difference.mean;
    if (lead > difference.half_width) {
        return VERDICT_HOLDS;
    }
    return -lead >= estimate_among(difference, comparison_count).half_width ? VERDICT_DOES_NOT_HOLD
                                                                            : VERDICT_UNDECIDED;
}

static Finding examine(const Comparison *comparison, const Study *study, size_t comparison_count)
{
    Estimator lefts = {0};
    Estimator rights = {0};
    Estimator differences = {0};
    for (size_t i = 0; i < study->seeds.count; i++) {
        const double left = add_up(&comparison->left, comparison->metric, study, i);
        const double right = add_up(&comparison->right, comparison->metric, study, i);
        estimator_add(&lefts, left);
        estimator_add(&rights, right);
        estimator_add(&differences, left - right);
    }
    const Estimate difference = estimator_result(&differences);
    /* The seeds that gave no number may be just those that would tell otherwise. */
    return (Finding){estimator_result(&lefts).mean, estimator_result(&rights).mean, difference,
                     difference.count == study->seeds.count
                         ? weigh(difference, comparison->left_is_greater, comparison_count)
                         : VERDICT_UNDECIDED};
}

bool claim_judge(Claim *claim, const Study *study, Error *error)
{
    const size_t count = claim->comparisons.count;
    claim->findings = NEW_ARRAY(study->memory, Finding, count);
    for (size_t i = 0; i < count; i++) {
        const Comparison *comparison = &claim->comparisons.at[i];
        if (study_count_finished(study) > 0 && !metric_check(study, comparison->metric, error)) {
            return error_place(error, "%s", origin_text(claim->origin, study->memory));
        }
        claim->findings[i] = examine(comparison, study, count);
        claim->counts[claim->findings[i].verdict]++;
    }
    claim->verdict = claim->counts[VERDICT_HOLDS] == count ? VERDICT_HOLDS : VERDICT_UNDECIDED;
    if (claim->counts[VERDICT_DOES_NOT_HOLD] > 0) {
        claim->verdict = VERDICT_DOES_NOT_HOLD;
    }
    return true;
}
