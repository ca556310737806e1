"""What a method is: its parameters, users' own functions, and calling either on a stack."""
