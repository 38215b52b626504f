foreach(feature atomics control functions globals heap operands statics writes)
    twcc_add_script_test(rewriter/features/${feature} feature.sh ${feature})
endforeach()
