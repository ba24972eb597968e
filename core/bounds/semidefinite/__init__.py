"""The semidefinite bound solves the SDP with triangle cuts, on blocks of rows."""
