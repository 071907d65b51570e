#include "mac/radio.h"

#define LONGEST_RANGE_M 1e8
#define SENSE_PER_RANGE 2.2 /* WaveLAN's 550 m to 250 m */
#define SHADOWING_CUT_SIGMAS 3.0

const Key radio_keys[] = {
    {"radio.model", KEY_WORD, "tworay", .words = "disk tworay shadowing",
     .help = "propagation under DCF: a disk, two-ray ground, or log-normal shadowing"},
    {"radio.range", KEY_LENGTH, "250m", .min = 0.01, .max = LONGEST_RANGE_M, .per_group = true,
     .label = "transmission range",
     .help = "how far a frame can be decoded; with shadowing, where half of them are"},
    {"radio.sense_range", KEY_LENGTH, "auto", .min = 0.01, .max = LONGEST_RANGE_M, .words = "auto",
     .help = "how far a frame makes the medium busy; auto is 2.2 ranges, or 1 on the disk radio"},
    {"radio.interference_range", KEY_LENGTH, "auto", .min = 0.01, .max = LONGEST_RANGE_M,
     .words = "auto",
     .help = "the floor: signals from further away are ignored; auto is the sense range"},
    {"radio.capture", KEY_DECIBELS, "10dB", .min = 0, .max = 200,
     .help = "how far a frame must stay above the sum of the other signals; not on the disk radio"},
    {"radio.lock", KEY_WORD, "decodable", .words = "decodable sensed",
     .help = "which signals tie up a receiver; with sensed, as in ns-2, a later frame is lost "
             "however strong"},
    {"radio.loss", KEY_NUMBER, "0", .min = 0, .max = 1, .takes_share = true,
     .label = "frame loss probability",
     .help = "chance that a receiver loses a frame it would have decoded, control frames too"},
    {"radio.shadowing_exponent", KEY_NUMBER, "4", .min = 1, .max = 10,
     .help = "path-loss exponent of the shadowing radio"},
    {"radio.shadowing_sigma", KEY_DECIBELS, "4dB", .min = 0, .max = 20,
     .help = "standard deviation of the shadowing, drawn for each frame and receiver"},
    {"radio.wrap", KEY_SWITCH, "off", .help = "signals cross the edges of an area that wraps"},
    {0},
};

/* Reads a range that may not be shorter than the one it follows. */
static bool read_outer_range(Settings *settings, const char *key, double automatic_m,
                             const char *inner_name, double inner_m, double *range_m, Error *error)
{
    if (settings_is(settings, key, "auto")) {
        const QuantityText text = quantity_format(automatic_m, DIMENSION_METRES);
        settings_derive(settings, key, text.text);
        /* The number that is shown is the one used: 550, and not 2.2 * 250 with its last bit set.
         */
        if (!quantity_parse(text.text, DIMENSION_METRES, range_m, error)) {
            return false;
        }
        *range_m = MAX(*range_m, inner_m);
        return true;
    }
    *range_m = settings_number(settings, key);
    if (*range_m < inner_m) {
        return settings_reject(settings, key, error,
                               "it is shorter than %s = %s; lengthen it, or give auto", inner_name,
                               quantity_format(inner_m, DIMENSION_METRES).text);
    }
    return true;
}

static double stretch_of(const Radio *radio, double sigmas)
{
    return exp(sigmas * radio->sigma_db * M_LN10 / (10 * radio->exponent));
}

double radio_draw_stretch(const Radio *radio, Random *random)
{
    const double sigmas = random_normal(random);
    return stretch_of(radio, MAX(MIN(sigmas, SHADOWING_CUT_SIGMAS), -SHADOWING_CUT_SIGMAS));
}

static bool require_lossless(const Radio *radio, const Settings *settings, Error *error)
{
    if (radio->loss > 0) {
        return settings_reject(settings, "radio.loss", error,
                               "the ideal link never loses a frame; give 0, or mac.model = dcf");
    }
    if (radio->model == RADIO_SHADOWING) {
        return settings_reject(settings, "radio.model", error,
                               "the ideal link reaches exactly radio.range; give disk, or "
                               "mac.model = dcf");
    }
    return true;
}

bool radio_read(Radio *radio, Settings *settings, const Area *area, bool is_ideal, Error *error)
{
    *radio = (Radio){
        .model = (RadioModel)settings_choice(settings, "radio.model"),
        .space = *area,
        .power = 1,
        .range_m = settings_number(settings, "radio.range"),
        .capture_ratio = pow(10, settings_number(settings, "radio.capture") / 10),
        .locks_on_sensed = settings_is(settings, "radio.lock", "sensed"),
        .loss = settings_number(settings, "radio.loss"),
        .exponent = settings_number(settings, "radio.shadowing_exponent"),
        .sigma_db = settings_number(settings, "radio.shadowing_sigma"),
    };
    radio->space.wraps = settings_switch(settings, "radio.wrap");
    if (radio->space.wraps && !area->wraps) {
        return settings_reject(settings, "radio.wrap", error,
                               "the area does not wrap; switch it off, or give area.wrap = on");
    }
    if (is_ideal) {
        radio->sense_range_m = radio->interference_range_m = radio->reach_m = radio->range_m;
        return require_lossless(radio, settings, error);
    }
    const double sense_m = radio->range_m * (radio->model == RADIO_DISK ? 1 : SENSE_PER_RANGE);
    if (!read_outer_range(settings, "radio.sense_range", sense_m, "radio.range", radio->range_m,
                          &radio->sense_range_m, error) ||
        !read_outer_range(settings, "radio.interference_range", radio->sense_range_m,
                          "radio.sense_range", radio->sense_range_m, &radio->interference_range_m,
                          error)) {
        return false;
    }
    radio->reach_m = radio->interference_range_m;
    if (radio->model == RADIO_SHADOWING) {
        radio->reach_m *= stretch_of(radio, SHADOWING_CUT_SIGMAS);
    }
    return true;
}

Radio radio_of_group(const Radio *common, Settings *group, bool is_ideal)
{
    Radio radio = *common;
    radio.range_m = settings_number(group, "radio.range");
    const double factor = radio.range_m / common->range_m;
    radio.power = radio_gain(common, common->range_m * common->range_m) /
                  radio_gain(common, radio.range_m * radio.range_m);
    if (is_ideal) {
        radio.sense_range_m = radio.interference_range_m = radio.reach_m = radio.range_m;
        return radio;
    }
    radio.sense_range_m = MAX(common->sense_range_m * factor, radio.range_m);
    radio.interference_range_m = MAX(common->interference_range_m * factor, radio.sense_range_m);
    radio.reach_m = MAX(common->reach_m * factor, radio.interference_range_m);
    settings_derive(group, "radio.sense_range",
                    quantity_format(radio.sense_range_m, DIMENSION_METRES).text);
    settings_derive(group, "radio.interference_range",
                    quantity_format(radio.interference_range_m, DIMENSION_METRES).text);
    return radio;
}
