"""Keeps the visitor's models and cases in their browser. `session.py` connects it to Streamlit."""
