import { storedToken, storeToken } from "../data/api.ts";
import { reconnect } from "../data/connection.ts";
import icon from "../icon.svg";
import { submitted } from "../ui/parts.tsx";

export function SignIn() {
  return (
    <main class="sign-in">
      <form
        class="card stack"
        onSubmit={(event) => {
          const field = submitted(event);
          storeToken(field("token").trim(), field("stay") !== "");
          reconnect();
        }}
      >
        <img src={icon} alt="" width="40" height="40" />
        <h1>Sign in to Tropifleet</h1>
        <label>
          Token
          <input name="token" type="password" autocomplete="current-password" pattern="[ -~]+" required />
        </label>
        {storedToken() !== null && (
          <p class="error" role="alert">
            The server does not accept that token.
          </p>
        )}
        <label class="check">
          <input name="stay" type="checkbox" /> Stay signed in on this device
        </label>
        <button type="submit" class="primary">
          Sign in
        </button>
      </form>
    </main>
  );
}
