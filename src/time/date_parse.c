/* The spellings of dates. */
#include "time/date.h"
#include "time/date_scan.h"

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

/* 20240201, which a time may follow at once, or 2024-032. */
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

/* The order of a date of three numbers that ends in its year, or UNKNOWN if it has two. */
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
