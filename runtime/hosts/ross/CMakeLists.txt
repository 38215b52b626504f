# This needs no ROSS: include/twcc-ross/ross.h, compiled with the model, supplies all that does.
twcc_add_runtime_library(twcc_runtime_ross twcc-ross twcc_undo_sources)
target_sources(twcc_runtime_ross PRIVATE audit.c calls.c commit.c event.c history.c report.c setup.c)
