target_sources(twcc_undo_sources INTERFACE thread.c)
