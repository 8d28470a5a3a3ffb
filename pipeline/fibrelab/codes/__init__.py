"""Classes, design strengths and stress-strain laws, one package per code."""
