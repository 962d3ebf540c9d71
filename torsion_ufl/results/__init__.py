"""What a solution gives: constants, fields, stresses and notes."""
