"""The dual of the SDP in closed form, from factors of low rank."""
