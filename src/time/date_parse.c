/* Reads the spellings of time zones, times of day and dates. */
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

/* Reads the hour, the minute and the second. Returns how many of them there were. */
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

/* One of a date's three parts. */
struct part {
    int value;
    int digits; /* 0 for the name of a month */
};

/* A date as it was written, before its parts are told apart. */
struct spelling {
    struct part parts[3];
    char separator; /* after the first part */
    bool has_clock;
    struct dc_date clock;
};

static bool is_day(int year, int month, int day)
{
    return month >= 1 && month <= 12 && day >= 1 && day <= dc_date_days_in_month(year, month);
}

static int two_digits(const char *text)
{
    unsigned tens = (unsigned)(text[0] - '0');
    unsigned ones = (unsigned)(text[1] - '0');
    return tens > 9 || ones > 9 ? -1 : (int)(tens * 10 + ones);
}

/* 2019-08-14T09:00:00Z, with a blank for the T or without the Z, is nearly every date read. */
static bool parse_common_form(const char *text, size_t length, struct dc_date *date)
{
    if ((length != 19 && (length != 20 || text[19] != 'Z')) || text[4] != '-' || text[7] != '-' ||
        (text[10] != 'T' && text[10] != ' ') || text[13] != ':' || text[16] != ':')
        return false;
    int century = two_digits(text);
    int year = two_digits(text + 2);
    int second = two_digits(text + 17);
    struct dc_civil_time civil = {century * 100 + year,  two_digits(text + 5),
                                  two_digits(text + 8),  two_digits(text + 11),
                                  two_digits(text + 14), second};
    if (century < 0 || year < 0 || civil.hour < 0 || civil.minute < 0 || second < 0 ||
        civil.hour > 23 || civil.minute > 59 || second > 59 ||
        !is_day(civil.year, civil.month, civil.day))
        return false;
    *date = (struct dc_date){.time_s = dc_date_from_civil(civil), .zoned = length == 20};
    return true;
}

static void skip_weekday(struct dc_scan *scan)
{
    if (!dc_scan_word_among(scan, "mon monday tue tues tuesday wed wednesday thu thur thurs "
                                  "thursday fri friday sat saturday sun sunday"))
        return;
    while (dc_scan_one_of(scan, ".,"))
        continue;
    dc_scan_blanks(scan);
}

static bool scan_part(struct dc_scan *scan, struct part *part)
{
    static const char *const months[] = {
        "jan january",  "feb february", "mar march",  "apr april",          "may",
        "jun june",     "jul july",     "aug august", "sep sept september", "oct october",
        "nov november", "dec december",
    };
    part->digits = dc_scan_digits(scan, 4, &part->value);
    if (part->digits > 0) {
        (void)dc_scan_word_among(scan, "st nd rd th");
        return part->digits != 3 && !dc_scan_at_digit(scan);
    }
    for (part->value = 1; part->value <= 12; part->value++)
        if (dc_scan_word_among(scan, months[part->value - 1]))
            return true;
    return false;
}

static char scan_separator(struct dc_scan *scan)
{
    char separator = dc_scan_one_of(scan, "-/.,");
    dc_scan_blanks(scan);
    return separator;
}

/* Before the date, or before its year as in "Feb 1 06:00:00 2024", only a colon marks a time. */
static void scan_early_clock(struct dc_scan *scan, struct spelling *spelling)
{
    struct dc_scan after = *scan;
    int hour = 0;
    if (spelling->has_clock || dc_scan_digits(&after, 2, &hour) == 0 || !dc_scan_text(&after, ":"))
        return;
    spelling->has_clock = dc_scan_clock(scan, &spelling->clock);
    (void)scan_separator(scan);
}

/* Reads 20240201, which a time may follow at once, or 2024-032. */
static bool scan_packed_day(struct dc_scan *scan, struct part parts[3])
{
    struct dc_scan after = *scan;
    int year = 0;
    int month = 1;
    int day = 0;
    if (dc_scan_digits(&after, 4, &year) != 4)
        return false;
    if (dc_scan_text(&after, "-")) {
        if (dc_scan_digits(&after, 4, &day) != 3)
            return false;
        while (month < 12 && day > dc_date_days_in_month(year, month))
            day -= dc_date_days_in_month(year, month++);
    } else if (dc_scan_digits(&after, 2, &month) != 2 || dc_scan_digits(&after, 2, &day) != 2) {
        return false;
    }
    parts[0] = (struct part){year, 4};
    parts[1] = (struct part){month, 2};
    parts[2] = (struct part){day, 2};
    *scan = after;
    return true;
}

static bool scan_day(struct dc_scan *scan, struct spelling *spelling)
{
    if (scan_packed_day(scan, spelling->parts))
        return true;
    if (!scan_part(scan, &spelling->parts[0]))
        return false;
    spelling->separator = scan_separator(scan);
    if (!scan_part(scan, &spelling->parts[1]))
        return false;
    (void)scan_separator(scan);
    if (spelling->parts[0].digits == 0)
        scan_early_clock(scan, spelling);
    return scan_part(scan, &spelling->parts[2]);
}

static bool scan_spelling(struct dc_scan *scan, struct spelling *spelling)
{
    dc_scan_blanks(scan);
    skip_weekday(scan);
    scan_early_clock(scan, spelling);
    if (!scan_day(scan, spelling))
        return false;
    if (!spelling->has_clock) {
        struct dc_scan after = *scan;
        (void)dc_scan_one_of(&after, "Tt_:,");
        dc_scan_blanks(&after);
        (void)dc_scan_word_among(&after, "at");
        dc_scan_blanks(&after);
        spelling->has_clock = dc_scan_clock(&after, &spelling->clock);
        /* 2024-02-01-06 is more likely an hour than a zone, so it is refused. */
        int offset_s = 0;
        if (spelling->has_clock)
            *scan = after;
        else if (!dc_scan_done(scan) && *scan->at != '-' && dc_scan_zone(scan, &offset_s))
            spelling->clock = (struct dc_date){.time_s = -offset_s, .zoned = true};
    }
    dc_scan_blanks(scan);
    return dc_scan_done(scan);
}

/* Returns -1 if the part is no year. */
static int year_of(struct part part)
{
    if (part.digits == 2)
        return dc_date_full_year(part.value);
    return part.digits == 4 ? part.value : -1;
}

/* 24-02-01 may as well begin with its year. */
static bool has_doubtful_year(const struct spelling *spelling)
{
    return spelling->separator == '-' && spelling->parts[2].digits == 2;
}

/* Returns the order of a date of three numbers that ends in its year, or UNKNOWN if it could have
 * either. */
static enum dc_date_order evident_order(const struct spelling *spelling)
{
    const struct part *parts = spelling->parts;
    if (has_doubtful_year(spelling))
        return DC_DATE_ORDER_UNKNOWN;
    if (parts[1].value > 12)
        return DC_DATE_MONTH_FIRST;
    if (parts[0].value > 12 || spelling->separator == '.')
        return DC_DATE_DAY_FIRST;
    return DC_DATE_ORDER_UNKNOWN;
}

static enum dc_date_result resolve(const struct spelling *spelling, enum dc_date_order order,
                                   struct dc_date *date)
{
    const struct part *parts = spelling->parts;
    bool year_first = parts[0].digits == 4;
    bool month_first = parts[0].digits == 0;
    bool ambiguous = false;
    *date = (struct dc_date){.bare = !spelling->has_clock, .zoned = spelling->clock.zoned};
    if (!year_first && !month_first && parts[1].digits != 0) {
        date->order = order != DC_DATE_ORDER_UNKNOWN ? order : evident_order(spelling);
        ambiguous = date->order == DC_DATE_ORDER_UNKNOWN &&
                    (parts[0].value != parts[1].value || has_doubtful_year(spelling));
        month_first = date->order == DC_DATE_MONTH_FIRST || (ambiguous && parts[1].value > 12);
    }
    int year = year_of(parts[year_first ? 0 : 2]);
    struct part month = parts[month_first ? 0 : 1];
    struct part day = parts[year_first ? 2 : month_first ? 1 : 0];
    if (year < 0 || day.digits == 0 || day.digits > 2 || month.digits > 2 ||
        !is_day(year, month.value, day.value))
        return DC_DATE_INVALID;
    struct dc_civil_time midnight = {.year = year, .month = month.value, .day = day.value};
    date->time_s = dc_date_from_civil(midnight) + spelling->clock.time_s;
    if (!dc_date_in_range(date->time_s))
        return DC_DATE_INVALID;
    return ambiguous ? DC_DATE_AMBIGUOUS : DC_DATE_OK;
}

enum dc_date_result dc_date_parse(const char *text, size_t length, enum dc_date_order order,
                                  struct dc_date *date)
{
    if (parse_common_form(text, length, date))
        return DC_DATE_OK;
    struct dc_scan scan = {text, text + length};
    struct spelling spelling = {0};
    return scan_spelling(&scan, &spelling) ? resolve(&spelling, order, date) : DC_DATE_INVALID;
}
