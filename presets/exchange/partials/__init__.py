"""Lists of partials: SDIF, SPEAR and tables of coefficients."""
