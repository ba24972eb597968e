_target_: data_prep.standard.digits
