"""Single periods and banks of waves."""
