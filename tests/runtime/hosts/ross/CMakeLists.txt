foreach(part sample features audit)
    twcc_add_script_test(hosts/ross/${part} ${part}.sh)
    set_tests_properties(hosts/ross/${part} PROPERTIES PROCESSORS 2)
endforeach()
