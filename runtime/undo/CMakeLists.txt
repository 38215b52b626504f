target_sources(twcc_undo_sources INTERFACE
    access.c block.c buffer.c clones.c demotion.c detached.c escape.c extent.c held.c image.c log.c
    obstacle.c owned.c random.c ranges.c shadow.c site.c sum.c tape.c thread.c thread_local.c
    watch.c
    libc/allocate.c libc/copy.c libc/exit.c libc/format.c libc/fortified.c libc/generators.c
    libc/input.c libc/numbers.c libc/output.c libc/search.c libc/sort.c libc/sprintf.c
    libc/sscanf.c libc/table.c)
