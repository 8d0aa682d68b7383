#include "cli/print/journeys.h"

#include "cli/print/printable.h"
#include "cli/print/summary.h"

#include <inttypes.h>

/* The name goes last, since it may have any width. */
static void print_destination(const struct dc_journeys *journeys, const struct dc_destination *to)
{
    struct phrase counted_share = {"-"}, share = {"-"}, days = {"-"};
    if (journeys->has_shares) {
        (void)snprintf(counted_share.text, sizeof counted_share.text, "%.1f %%",
                       100 * (double)to->arrived / (double)journeys->count);
        (void)snprintf(share.text, sizeof share.text, "%.1f %% (%.1f to %.1f)", 100 * to->share,
                       100 * to->share_low, 100 * to->share_high);
    }
    if (to->arrived > 0)
        (void)snprintf(days.text, sizeof days.text, "%.1f (%.1f to %.1f)", to->days_p50,
                       to->days_p10, to->days_p90);
    print_title("");
    (void)printf("%7" PRId64 "  %7s  %-23s  %-24s  ", to->arrived, counted_share.text, share.text,
                 days.text);
    print_text(stdout, to->name);
    (void)putchar('\n');
}

void print_journeys(const struct dc_journeys *journeys)
{
    if (journeys->count == 0)
        return;
    size_t arrived = journeys->count - journeys->lost - journeys->expired;
    print_line("Journeys", "%s: %s, %s, %s", counted(journeys->count, "started", "started").text,
               counted(arrived, "arrived", "arrived").text,
               counted(journeys->lost, "lost", "lost").text,
               counted(journeys->expired, "expired", "expired").text);
    if (journeys->destination_count > 0)
        print_line("", "arrived  counted  %-23s  %-24s  to", "corrected (95 % bounds)",
                   "median days (10 to 90 %)");
    for (size_t i = 0; i < journeys->destination_count; i++)
        print_destination(journeys, &journeys->destinations[i]);
}

void json_journeys(struct json *json, const struct dc_journeys *journeys)
{
    if (journeys->count == 0)
        return;
    json_open(json, "journeys", '{');
    json_count(json, "started", journeys->count);
    json_count(json, "lost", journeys->lost);
    json_count(json, "expired", journeys->expired);
    json_open(json, "destinations", '[');
    for (size_t i = 0; i < journeys->destination_count; i++) {
        const struct dc_destination *to = &journeys->destinations[i];
        json_open(json, NULL, '{');
        json_text(json, "name", to->name);
        json_count(json, "arrived", (uint64_t)to->arrived);
        json_number(json, "share", to->share);
        json_number(json, "share_low", to->share_low);
        json_number(json, "share_high", to->share_high);
        json_number(json, "days_p10", to->days_p10);
        json_number(json, "days_p50", to->days_p50);
        json_number(json, "days_p90", to->days_p90);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}
