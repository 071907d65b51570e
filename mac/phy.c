#include "mac/phy.h"

typedef enum Standard {
    STANDARD_AUTO,
    STANDARD_B,
    STANDARD_A,
    STANDARD_G,
} Standard;

const Key phy_keys[] = {
    {"mac.standard", KEY_WORD, "auto", .words = "auto 802.11b 802.11a 802.11g",
     .help = "the PHY under DCF; auto is b for DSSS rates, a for OFDM rates and g for a mixture"},
    {"mac.rate", KEY_BITRATE, "2Mbps", .min = 1, .max = 1e12,
     .help = "rate of unicast data, and of every frame on the ideal link"},
    {"mac.basic_rate", KEY_BITRATE, "auto", .min = 1, .max = 1e12, .words = "auto",
     .help = "rate of broadcasts, RTS, CTS and ACK under DCF; auto is 1Mbps, or 6Mbps with OFDM"},
    {"mac.server_rate", KEY_BITRATE, "auto", .min = 1, .max = 1e12, .words = "auto",
     .help = "what servers use in place of mac.rate; auto is the same"},
    {0},
};

#define DSSS_RATES "1, 2, 5.5 and 11Mbps"
#define OFDM_RATES "6, 9, 12, 18, 24, 36, 48 and 54Mbps"

static const struct {
    const char *name, *rates;
    TimeNs slot_us, sifs_us;
    uint32_t cw_min;
} standards[] = {
    [STANDARD_AUTO] = {"802.11", DSSS_RATES " (DSSS) and " OFDM_RATES " (OFDM)", 0, 0, 0},
    [STANDARD_B] = {"802.11b", DSSS_RATES, 20, 10, 31},
    [STANDARD_A] = {"802.11a", OFDM_RATES, 9, 16, 15},
    /* An ad hoc network may not use the short slot. */
    [STANDARD_G] = {"802.11g", DSSS_RATES " (DSSS) and " OFDM_RATES " (OFDM)", 20, 10, 15},
};

enum {
    CW_MAX = 1023,
    DSSS_PREAMBLE_US = 192, /* the long one, with the PLCP header */
    OFDM_PREAMBLE_US = 20,  /* with the SIGNAL symbol */
    OFDM_RX_START_US = 25,
    OFDM_SYMBOL_US = 4,
    OFDM_SERVICE_AND_TAIL_BITS = 16 + 6,
    ERP_SIGNAL_EXTENSION_US = 6,
};

static bool is_dsss(double bps)
{
    return bps == 1e6 || bps == 2e6 || bps == 5.5e6 || bps == 11e6;
}

static bool is_ofdm(double bps)
{
    return bps == 6e6 || bps == 9e6 || bps == 12e6 || bps == 18e6 || bps == 24e6 || bps == 36e6 ||
           bps == 48e6 || bps == 54e6;
}

static uint32_t divide_up(uint32_t dividend, uint32_t divisor)
{
    return (dividend + divisor - 1) / divisor;
}

/* TXTIME in the standard's clause for each PHY. */
TimeNs phy_airtime(Rate rate, uint32_t bytes)
{
    const uint32_t bits = 8 * bytes;
    if (rate.modulation == MODULATION_IDEAL) {
        return MAX(time_from_seconds(bits / rate.bps), 1);
    }
    const uint32_t bits_in_4us = (uint32_t)rate.bps / 250000;
    if (rate.modulation == MODULATION_DSSS) {
        return (DSSS_PREAMBLE_US + divide_up(4 * bits, bits_in_4us)) * MICROSECOND;
    }
    const uint32_t symbols = divide_up(OFDM_SERVICE_AND_TAIL_BITS + bits, bits_in_4us);
    const uint32_t extension = rate.modulation == MODULATION_ERP_OFDM ? ERP_SIGNAL_EXTENSION_US : 0;
    return (OFDM_PREAMBLE_US + OFDM_SYMBOL_US * symbols + extension) * MICROSECOND;
}

static double rate_or(Settings *settings, const char *key, double automatic_bps)
{
    if (!settings_is(settings, key, "auto")) {
        return settings_number(settings, key);
    }
    settings_derive(settings, key, quantity_format(automatic_bps, DIMENSION_BITS_PER_SECOND).text);
    return automatic_bps;
}

static bool require_rate(const Settings *settings, const char *key, double bps, Standard standard,
                         Error *error)
{
    if ((is_dsss(bps) && standard != STANDARD_A) || (is_ofdm(bps) && standard != STANDARD_B)) {
        return true;
    }
    return settings_reject(
        settings, key, error, "%s has no such rate; it has %s%s, and mac.model = ideal takes any",
        standards[standard].name, standards[standard].rates,
        is_dsss(bps) || is_ofdm(bps) ? "; mac.standard = auto follows the rate" : "");
}

static Standard standard_for(const Phy *phy)
{
    const int dsss = is_dsss(phy->mobile.bps) + is_dsss(phy->server.bps) + is_dsss(phy->basic.bps);
    return dsss == 3 ? STANDARD_B : dsss == 0 ? STANDARD_A : STANDARD_G;
}

static Rate rate_under(Standard standard, double bps)
{
    const Modulation ofdm = standard == STANDARD_G ? MODULATION_ERP_OFDM : MODULATION_OFDM;
    return (Rate){is_dsss(bps) ? MODULATION_DSSS : ofdm, bps};
}

static void set_timing(Phy *phy, Standard standard)
{
    phy->mobile = rate_under(standard, phy->mobile.bps);
    phy->server = rate_under(standard, phy->server.bps);
    phy->basic = rate_under(standard, phy->basic.bps);
    phy->slot = standards[standard].slot_us * MICROSECOND;
    phy->sifs = standards[standard].sifs_us * MICROSECOND;
    phy->difs = phy->sifs + 2 * phy->slot;
    const Rate lowest = rate_under(standard, standard == STANDARD_A ? 6e6 : 1e6);
    phy->eifs = phy->sifs + phy_airtime(lowest, FRAME_ACK_BYTES) + phy->difs;
    phy->rts_airtime = phy_airtime(phy->basic, FRAME_RTS_BYTES);
    phy->response_airtime = phy_airtime(phy->basic, FRAME_ACK_BYTES);
    phy->rx_start_delay =
        (is_dsss(phy->basic.bps) ? DSSS_PREAMBLE_US : OFDM_RX_START_US) * MICROSECOND;
    phy->cw_min = standards[standard].cw_min;
    phy->cw_max = CW_MAX;
}

bool phy_read(Phy *phy, Settings *settings, bool is_ideal, Error *error)
{
    *phy = (Phy){.mobile = {MODULATION_IDEAL, settings_number(settings, "mac.rate")}};
    phy->server = (Rate){MODULATION_IDEAL, rate_or(settings, "mac.server_rate", phy->mobile.bps)};
    if (is_ideal) {
        return true;
    }
    const bool has_dsss = is_dsss(phy->mobile.bps) || is_dsss(phy->server.bps);
    phy->basic.bps = rate_or(settings, "mac.basic_rate", has_dsss ? 1e6 : 6e6);
    Standard standard = (Standard)settings_choice(settings, "mac.standard");
    if (!require_rate(settings, "mac.rate", phy->mobile.bps, standard, error) ||
        !require_rate(settings, "mac.server_rate", phy->server.bps, standard, error) ||
        !require_rate(settings, "mac.basic_rate", phy->basic.bps, standard, error)) {
        return false;
    }
    if (phy->basic.bps > MIN(phy->mobile.bps, phy->server.bps)) {
        const char *slower = phy->server.bps < phy->mobile.bps ? "mac.server_rate" : "mac.rate";
        return settings_reject(settings, "mac.basic_rate", error,
                               "it is above %s = %s, and an ACK may not be faster than its frame; "
                               "lower it, or give auto",
                               slower, settings_text(settings, slower));
    }
    if (standard == STANDARD_AUTO) {
        standard = standard_for(phy);
        settings_derive(settings, "mac.standard", standards[standard].name);
    }
    set_timing(phy, standard);
    return true;
}
