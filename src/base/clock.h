#ifndef DC_BASE_CLOCK_H
#define DC_BASE_CLOCK_H

/* Seconds on a steady clock, for reports only: no result may depend on it. */
double dc_clock_s(void);

#endif
