foreach(name costs fixed intervals placement)
    twcc_add_unit_test(state/${name} ${name}.c twcc_runtime)
endforeach()
