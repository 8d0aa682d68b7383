/* Times of day and time zones. */
#include "base/memory.h"
#include "time/date.h"
#include "time/date_scan.h"

/* Names that mean different zones in different countries (CST, IST, BST, AST) are left out. */
static bool scan_zone_name(struct dc_scan *scan, int *offset_s)
{
    static const struct {
        const char *names;
        int minutes;
    } zones[] = {
        {"z ut utc gmt zulu wet", 0},
        {"cet mez west", 60},
        {"cest mesz eet sast", 120},
        {"eest msk", 180},
        {"awst hkt sgt", 480},
        {"jst kst", 540},
        {"acst", 570},
        {"aest", 600},
        {"acdt", 630},
        {"aedt", 660},
        {"nzst", 720},
        {"nzdt", 780},
        {"edt", -240},
        {"est cdt", -300},
        {"mdt", -360},
        {"mst pdt", -420},
        {"pst akdt", -480},
        {"akst", -540},
        {"hst", -600},
    };
    for (size_t i = 0; i < DC_COUNT(zones); i++)
        if (dc_scan_word_among(scan, zones[i].names)) {
            *offset_s = zones[i].minutes * 60;
            return true;
        }
    return false;
}

static bool scan_offset(struct dc_scan *scan, int *offset_s)
{
    struct dc_scan after = *scan;
    dc_scan_blanks(&after);
    bool west = dc_scan_text(&after, "-") || dc_scan_text(&after, "\xE2\x88\x92");
    if (!west && !dc_scan_text(&after, "+"))
        return false;
    int hours = 0;
    int minutes = 0;
    int digits = dc_scan_digits(&after, 4, &hours);
    if (digits > 2) {
        minutes = hours % 100;
        hours /= 100;
    } else if (dc_scan_text(&after, ":") && dc_scan_digits(&after, 2, &minutes) != 2) {
        return false;
    }
    if (digits == 0 || hours > 14 || minutes > 59)
        return false;
    *offset_s = (west ? -60 : 60) * (hours * 60 + minutes);
    *scan = after;
    return true;
}

bool dc_scan_zone(struct dc_scan *scan, int *offset_s)
{
    struct dc_scan after = *scan;
    dc_scan_blanks(&after);
    if (dc_scan_done(&after))
        return false;
    if (scan_offset(&after, offset_s)) {
        /* A name after an offset, as in "+0100 CET", only repeats it. */
        struct dc_scan named = after;
        int repeated_s = 0;
        dc_scan_blanks(&named);
        if (!dc_scan_done(&named) && scan_zone_name(&named, &repeated_s) && repeated_s == *offset_s)
            after = named;
    } else if (!scan_zone_name(&after, offset_s)) {
        return false;
    } else if (*offset_s == 0) {
        (void)scan_offset(&after, offset_s);
    }
    *scan = after;
    return true;
}

static double scan_fraction(struct dc_scan *scan)
{
    struct dc_scan after = *scan;
    int digits = 0;
    int count = dc_scan_one_of(&after, ".,") ? dc_scan_digits(&after, 9, &digits) : 0;
    if (count == 0)
        return 0;
    while (dc_scan_at_digit(&after))
        after.at++;
    *scan = after;
    double scale = 1;
    while (count-- > 0)
        scale *= 10;
    return digits / scale;
}

/* Applies AM or PM if one follows. False if the hour does not go with it. */
static bool scan_half_of_day(struct dc_scan *scan, int *hour)
{
    struct dc_scan after = *scan;
    dc_scan_blanks(&after);
    bool morning = dc_scan_word_among(&after, "am") || dc_scan_text(&after, "a.m.");
    if (!morning && !dc_scan_word_among(&after, "pm") && !dc_scan_text(&after, "p.m."))
        return true;
    if (*hour > 12)
        return false;
    *hour = *hour % 12 + (morning ? 0 : 12);
    *scan = after;
    return true;
}

/* Hour, minute and second. Returns how many of them there were. */
static int scan_clock_parts(struct dc_scan *scan, int parts[3])
{
    int digits = dc_scan_digits(scan, 6, &parts[0]);
    if (digits == 4 || digits == 6) {
        int packed = digits == 4 ? parts[0] * 100 : parts[0];
        parts[0] = packed / 10000;
        parts[1] = packed / 100 % 100;
        parts[2] = packed % 100;
        return digits / 2;
    }
    if (digits != 1 && digits != 2)
        return 0;
    int count = 1;
    while (count < 3 && dc_scan_text(scan, ":"))
        if (dc_scan_digits(scan, 2, &parts[count++]) == 0)
            return 0;
    return count;
}

bool dc_scan_clock(struct dc_scan *scan, struct dc_date *clock)
{
    struct dc_scan after = *scan;
    int parts[3] = {0};
    int count = scan_clock_parts(&after, parts);
    /* Only seconds may have a fraction: 6.30 is half past six to some and 6:18 to others. */
    double fraction_s = count == 3 ? scan_fraction(&after) : 0;
    if (count == 0 || dc_scan_at_digit(&after) || !scan_half_of_day(&after, &parts[0]))
        return false;
    int whole_s = (parts[0] * 60 + parts[1]) * 60 + parts[2];
    /* A leap second and 24:00 are allowed. */
    if (parts[1] > 59 || parts[2] > 60 || (parts[0] > 23 && whole_s + fraction_s > DC_DAY_S))
        return false;
    int offset_s = 0;
    bool zoned = dc_scan_zone(&after, &offset_s);
    *clock = (struct dc_date){.time_s = whole_s - offset_s + fraction_s, .zoned = zoned};
    *scan = after;
    return true;
}

bool dc_date_parse_clock(const char *text, size_t length, struct dc_date *clock)
{
    struct dc_scan scan = {text, text + length};
    dc_scan_blanks(&scan);
    bool found = dc_scan_clock(&scan, clock);
    dc_scan_blanks(&scan);
    return found && dc_scan_done(&scan);
}

bool dc_date_parse_zone(const char *text, int *offset_s)
{
    struct dc_scan scan = {text, text + strlen(text)};
    return dc_scan_zone(&scan, offset_s) && dc_scan_done(&scan);
}
