"""The search for strategies that wait or adapt: branch and bound with a proven ε."""
