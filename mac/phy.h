/* Rates, airtimes and interframe spaces of 802.11b, a and g, and the rates of the ideal link. */
#ifndef MAC_PHY_H
#define MAC_PHY_H

#include "mac/frame.h"
#include "src/settings.h"

typedef struct Rate {
    Modulation modulation;
    double bps;
} Rate;

typedef struct Phy {
    Rate mobile, server; /* of unicast data */
    Rate basic;          /* of broadcasts, RTS, CTS and ACK */
    TimeNs slot, sifs, difs, eifs;
    TimeNs rts_airtime, response_airtime; /* a CTS takes as long as an ACK */
    TimeNs rx_start_delay;                /* from a frame's start until its PHY header is known */
    uint32_t cw_min, cw_max;
} Phy;

extern const Key phy_keys[];

/* The ideal link has only `mobile` and `server`. */
bool phy_read(Phy *phy, Settings *settings, bool is_ideal, Error *error);
/* `bytes` runs from the MAC header to the FCS. */
TimeNs phy_airtime(Rate rate, uint32_t bytes);

#endif
