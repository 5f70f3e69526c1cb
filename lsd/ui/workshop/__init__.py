"""The workshop's screens: Streamlit on the projector, and a small page of its own on the phones."""
