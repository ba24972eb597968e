"""The SDP with triangle cuts, on blocks of rows."""
