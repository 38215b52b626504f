target_sources(twcc_kernel_sources INTERFACE
    auto.c
    copy.c
    cost_model.c
    costs.c
    fleischmann.c
    incremental.c
    interval.c
    periodic.c
    predictive.c
    probabilistic.c
    reverse.c
    risk.c
    ronngren.c
    strategy.c)
