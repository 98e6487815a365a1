"""A preset for the Vital synthesiser. Its scales were measured by playing it."""
