find_package(PkgConfig REQUIRED)
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)

add_library(twcc_compare STATIC
    bar_charts.c
    compare.c
    export.c
    metrics.c
    model.c
    page.c
    progress.c
    request.c
    study.c
    svg.c
    sweep_chart.c
    table.c
    text.c
    verdict.c)
target_link_libraries(twcc_compare PUBLIC twcc_tool PkgConfig::CJSON m)
