target_sources(twcc_kernel_sources INTERFACE
    copies.c gateway.c globals.c launch.c link.c places.c round.c streams.c turns.c)

option(TWCC_MPI "Build the plug-in that runs models under mpirun, if MPI is found" ON)
if(TWCC_MPI)
    find_package(MPI COMPONENTS C)
endif()
if(TWCC_MPI AND MPI_C_FOUND)
    add_library(twcc_mpi MODULE transport.c)
    set_target_properties(twcc_mpi PROPERTIES OUTPUT_NAME twcc-mpi INSTALL_RPATH_USE_LINK_PATH ON)
    target_include_directories(twcc_mpi PRIVATE ${PROJECT_SOURCE_DIR}/runtime)
    target_link_libraries(twcc_mpi PRIVATE MPI::MPI_C)
    install(TARGETS twcc_mpi LIBRARY DESTINATION lib)
endif()
