_target_: data_prep.clean_tables.bundled_table
name: iris  # Or wine, breast_cancer, digits, diabetes or linnerud.
