/* The reports for scripts. Both have one record for each row, with unrounded figures. */
#include "reports.h"
#include "verdict.h"

#include <math.h>
#include <string.h>

static void add_text(cJSON *object, const char *name, const char *text)
{
    cJSON_AddItemToObject(object, name, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

/* The CSV's columns. cJSON writes NaN as null. */
static cJSON *flat_record(const study *results, const study_point *point, const study_row *row)
{
    cJSON *record = cJSON_CreateObject();
    add_text(record, "strategy", row->name);
    add_text(record, "value", point->value);
    add_text(record, "status", status_name(row->status));
    for (metric_id id = 0; id < METRIC_COUNT; id++) {
        estimate value = estimate_row(point, row, id);
        cJSON_AddNumberToObject(record, metrics[id].key, value.median);
        if (id == METRIC_RATE) {
            cJSON_AddNumberToObject(record, "rate_lowest", value.lowest);
            cJSON_AddNumberToObject(record, "rate_highest", value.highest);
        }
    }
    standing place = standing_of(results, point, row);
    cJSON_AddBoolToObject(record, "fastest", place == STANDING_FASTEST);
    cJSON_AddBoolToObject(record, "tie", place == STANDING_TIED);
    cJSON_AddBoolToObject(record, "serialised", row->serialised);
    add_text(record, "problem", row->problem);
    return record;
}

static cJSON *advice_records(const study *results)
{
    cJSON *records = cJSON_CreateArray();
    g_autoptr(GArray) all = advise(results);
    for (guint i = 0; i < all->len; i++) {
        const advice *item = &g_array_index(all, advice, i);
        cJSON *record = cJSON_CreateObject();
        add_text(record, "at", item->condition);
        add_text(record, "flags", item->flags);
        add_text(record, "reason", item->reason);
        cJSON_AddItemToArray(records, record);
    }
    return records;
}

void write_json(GString *out, const study *results)
{
    cJSON *report = cJSON_CreateObject();
    add_text(report, "command", results->command);
    cJSON_AddNumberToObject(report, "repeats", results->repeats);
    add_text(report, "sweep", results->swept_flag);
    cJSON_AddBoolToObject(report, "outputs_agree", study_succeeded(results));
    cJSON_AddItemToObject(report, "advice", advice_records(results));
    cJSON *records = cJSON_AddArrayToObject(report, "rows");
    for (size_t p = 0; p < results->point_count; p++) {
        const study_point *point = &results->points[p];
        for (const study_row *row = point->rows; row < point->rows + results->row_count; row++) {
            cJSON *record = flat_record(results, point, row);
            add_text(record, "detail", row->detail);
            cJSON_AddItemReferenceToObject(record, "runs", row->runs);
            cJSON_AddItemToArray(records, record);
        }
    }
    char *text = cJSON_Print(report);
    g_string_append_printf(out, "%s\n", text);
    cJSON_free(text);
    cJSON_Delete(report);
}

/* A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe. */
static void append_csv_text(GString *out, const char *text)
{
    char *rest = NULL;
    g_ascii_strtod(text, &rest);
    g_autoptr(GString) cell = g_string_new(text);
    if (*rest && strchr("=+-@", *text))
        g_string_prepend_c(cell, '\'');
    bool quoted = g_string_replace(cell, "\"", "\"\"", 0) || strchr(text, ',');
    g_string_append_printf(out, quoted ? "\"%s\"" : "%s", cell->str);
}

static void append_csv_line(GString *out, const cJSON *record, bool headings)
{
    for (const cJSON *field = record->child; field; field = field->next) {
        if (headings || cJSON_IsString(field))
            append_csv_text(out, headings ? field->string : field->valuestring);
        else if (cJSON_IsBool(field))
            g_string_append(out, cJSON_IsTrue(field) ? "true" : "false");
        else if (cJSON_IsNumber(field) && !isnan(field->valuedouble))
            g_string_append_printf(out, "%.12g", field->valuedouble);
        g_string_append_c(out, field->next ? ',' : '\n');
    }
}

void write_csv(GString *out, const study *results)
{
    for (size_t p = 0; p < results->point_count; p++) {
        for (size_t i = 0; i < results->row_count; i++) {
            cJSON *record = flat_record(results, &results->points[p], &results->points[p].rows[i]);
            if (p == 0 && i == 0)
                append_csv_line(out, record, true);
            append_csv_line(out, record, false);
            cJSON_Delete(record);
        }
    }
}
