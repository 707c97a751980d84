"""The Streamlit app and the command line. Nothing here is for import by other programs."""
