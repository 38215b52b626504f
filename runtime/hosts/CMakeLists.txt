target_sources(twcc_kernel_sources INTERFACE rootsim.c)

add_subdirectory(ross)
