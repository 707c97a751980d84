"""What a user has open. Nothing here knows Streamlit or Plotly."""
