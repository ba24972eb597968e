_target_: data_prep.clean_tables.normal_numbers
n: 1000000
d: 10
