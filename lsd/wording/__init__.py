"""Sentences for people, made from models and from the numbers that the analyses give."""
