"""Guesses that speed up a proof. The model checker proves each before it is used."""
