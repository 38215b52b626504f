# What the driver and `twcc compare` share: words, files, processes and messages.
find_package(PkgConfig REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET GLOBAL glib-2.0>=2.74)

add_library(twcc_tool STATIC files.c process.c report.c words.c)
target_include_directories(twcc_tool PUBLIC ..)
target_link_libraries(twcc_tool PUBLIC PkgConfig::GLIB)
