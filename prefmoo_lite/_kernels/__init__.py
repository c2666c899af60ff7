"""The compiled inner loops, and what compiles them. No method is defined here.

Each loop computes the same as a plain definition in NumPy, only sooner. That definition stands
with the method that it belongs to, or else in the tests, which hold the two equal.
"""
