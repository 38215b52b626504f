twcc_add_script_test(hosts/mpi mpi.sh)
twcc_add_script_test(hosts/rootsim rootsim.sh)
add_subdirectory(ross)
