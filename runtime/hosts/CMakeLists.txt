target_sources(twcc_kernel_sources INTERFACE native.c rootsim.c)
add_subdirectory(mpi)
add_subdirectory(ross)
