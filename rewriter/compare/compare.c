/* Reads the request, makes the runs, and writes the reports. The table comes first, so that a
 * report that cannot be written does not lose the results. */
#include "compare.h"

#include "reports.h"
#include "tool/files.h"
#include "tool/report.h"

#include <stdlib.h>

static void write_report(const compare_request *request, report_kind kind, const study *results)
{
    g_autoptr(GString) text = g_string_new(NULL);
    if (kind == REPORT_JSON)
        write_json(text, results);
    else if (kind == REPORT_CSV)
        write_csv(text, results);
    else if (kind == REPORT_HTML)
        write_page(text, results);
    else if (results->swept_flag)
        write_sweep_chart(text, results, request->plotted);
    else
        write_rate_chart(text, results, &results->points[0]);
    write_file(request->report_path[kind], text->str, text->len);
}

static FILE *table_stream(const compare_request *request)
{
    for (report_kind kind = 0; kind < REPORT_COUNT; kind++) {
        if (g_strcmp0(request->report_path[kind], "-") == 0)
            return stderr;
    }
    return stdout;
}

int compare_main(int argc, char **argv)
{
    compare_request request = parse_request(argc, argv);
    study results = run_study(&request);

    g_autoptr(GString) table = g_string_new(NULL);
    write_table(table, &results);
    fputs(table->str, table_stream(&request));
    for (report_kind kind = 0; kind < REPORT_COUNT; kind++) {
        if (request.report_path[kind])
            write_report(&request, kind, &results);
    }
    finish_stdout();

    bool succeeded = study_succeeded(&results);
    clear_study(&results);
    clear_request(&request);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
