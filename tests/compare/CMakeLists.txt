twcc_add_script_test(compare/reports reports.sh)
twcc_add_script_test(compare/real-model real_model.sh)
