/* The part of a summary that tells where the journeys went. */
#include "cli/summary.h"

#include <inttypes.h>

/* More would not fit on a screen. The output file has them all. */
#define MOST_PRINTED_LINKS 30

/* Prints a row of the table of arrivals. The names go last, since they may have any width. `from`
 * may be NULL. */
static void print_row(const struct dc_destination *to, size_t started, const char *from)
{
    struct phrase counted_share = {"-"}, share = {"-"}, days = {"-"};
    bool is_corrected = !isnan(to->share);
    if (is_corrected) {
        (void)snprintf(counted_share.text, sizeof counted_share.text, "%.1f %%",
                       100 * (double)to->arrived / (double)started);
        (void)snprintf(share.text, sizeof share.text, "%.1f %% (%.1f to %.1f)", 100 * to->share,
                       100 * to->share_low, 100 * to->share_high);
    }
    if (!isnan(is_corrected ? to->est_p50 : to->days_p50))
        (void)snprintf(days.text, sizeof days.text, "%.1f (%.1f to %.1f)",
                       is_corrected ? to->est_p50 : to->days_p50,
                       is_corrected ? to->est_p10 : to->days_p10,
                       is_corrected ? to->est_p90 : to->days_p90);
    print_title("");
    (void)printf("%7" PRId64 "  %7s  %-23s  %-27s  ", to->arrived, counted_share.text, share.text,
                 days.text);
    if (from) {
        print_text(stdout, from);
        (void)fputs(" -> ", stdout);
    }
    print_text(stdout, to->name);
    (void)putchar('\n');
}

void print_arrivals(const struct dc_journeys *journeys)
{

    size_t rows = journeys->destination_count;
    if (journeys->connects) {
        print_line("Found", "%s from %s to %s", counted(journeys->link_count, "link", "links").text,
                   counted(journeys->origin_count, "origin", "origins").text,
                   counted(rows, "destination", "destinations").text);
        rows = journeys->link_count <= MOST_PRINTED_LINKS ? journeys->link_count : 0;
    }
    if (rows > 0)
        print_line("", "arrived  counted  %-23s  %-27s  %s", "corrected (95 % bounds)",
                   journeys->has_shares ? "corrected days (10 to 90 %)"
                                        : "median days (10 to 90 %)",
                   journeys->connects ? "link" : "to");
    for (size_t i = 0; i < rows; i++) {
        if (journeys->connects)
            print_row(&journeys->links[i].to, (size_t)journeys->links[i].started,
                      journeys->links[i].from);
        else
            print_row(&journeys->destinations[i], journeys->count, NULL);
    }
}

static void json_estimates(struct json *json, const struct dc_destination *to)
{
    json_count(json, "arrived", (uint64_t)to->arrived);
    json_number(json, "share", to->share);
    json_number(json, "share_low", to->share_low);
    json_number(json, "share_high", to->share_high);
    json_number(json, "est_p10", to->est_p10);
    json_number(json, "est_p50", to->est_p50);
    json_number(json, "est_p90", to->est_p90);
}

static void json_fates(struct json *json, size_t started, size_t lost, size_t expired)
{
    json_count(json, "started", started);
    json_count(json, "lost", lost);
    json_count(json, "expired", expired);
}

static void json_origin(struct json *json, const struct dc_origin *origin)
{
    json_fates(json, origin->started, origin->lost, origin->expired);
    json_count(json, "periods", origin->periods);
    json_truth(json, "one_release", origin->is_one_release);
}

static void json_links(struct json *json, const struct dc_journeys *journeys)
{
    json_open(json, "links", '[');
    for (size_t i = 0; i < journeys->link_count; i++) {
        const struct dc_link *link = &journeys->links[i];
        json_open(json, NULL, '{');
        json_text(json, "from", link->from);
        json_text(json, "to", link->to.name);
        json_count(json, "started", (uint64_t)link->started);
        json_estimates(json, &link->to);
        json_count(json, "n_periods", (uint64_t)link->periods);
        json_close(json, '}');
    }
    json_close(json, ']');
}

void json_journeys(struct json *json, const struct dc_journeys *journeys)
{
    json_open(json, "journeys", '{');
    if (journeys->connects) {
        json_fates(json, journeys->count, journeys->lost, journeys->expired);
        json_open(json, "origins", '[');
        for (size_t i = 0; i < journeys->origin_count; i++) {
            json_open(json, NULL, '{');
            json_text(json, "name", journeys->origins[i].name);
            json_origin(json, &journeys->origins[i]);
            json_close(json, '}');
        }
        json_close(json, ']');
    } else {
        json_origin(json, journeys->origins);
    }
    json_open(json, "destinations", '[');
    for (size_t i = 0; i < journeys->destination_count; i++) {
        const struct dc_destination *to = &journeys->destinations[i];
        json_open(json, NULL, '{');
        json_text(json, "name", to->name);
        if (journeys->connects) {
            json_count(json, "arrived", (uint64_t)to->arrived);
        } else {
            json_estimates(json, to);
            json_number(json, "days_p10", to->days_p10);
            json_number(json, "days_p50", to->days_p50);
            json_number(json, "days_p90", to->days_p90);
        }
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
    if (journeys->connects)
        json_links(json, journeys);
}
