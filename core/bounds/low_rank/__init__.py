"""These bounds come from the dual of the SDP in closed form, with factors of low rank."""
